"""The matching of agents to the seats of the chosen coalitions. The rules are those of docs/methods/the-search.md."""

from hdgmodel.machine.kernels import compiled

from .agent_sets import AVAILABLE, NOBODY, bit, first_agent, word_of
from .state import Problem, Stack

NOT_REACHED = -1


@compiled
def first_row_of(depth: int) -> int:
    """The row of a level's first coalition in `would_stay` and `seated`. Each level d before it takes d rows."""
    return depth * (depth - 1) // 2


@compiled
def unseat_deviators(stack: Stack, depth: int) -> None:
    """Frees the agents who would deviate from the seats that the matching gave them."""
    first_row = first_row_of(depth)
    for row in range(first_row, first_row + depth):
        for word in range(stack.free.shape[1]):
            would_stay = stack.would_stay[row, word]
            stack.free[depth, word] |= stack.seated[row, word] & ~would_stay
            stack.seated[row, word] &= would_stay


@compiled
def _shift_seats(stack: Stack, depth: int, needy: int, taker: int, newcomer: int) -> None:
    """Seats the free newcomer in `taker`, and moves one agent along each link of the chain back to `needy`."""
    first_row = first_row_of(depth)
    stack.free[depth, word_of(newcomer)] ^= bit(newcomer)
    stack.seated[first_row + taker, word_of(newcomer)] |= bit(newcomer)

    # The coalition that has just taken an agent has one too many, and passes one on.
    while taker != needy:
        mover = stack.links[taker].mover
        stack.seated[first_row + taker, word_of(mover)] ^= bit(mover)
        taker = stack.links[taker].taker
        stack.seated[first_row + taker, word_of(mover)] |= bit(mover)


@compiled
def augment(problem: Problem, stack: Stack, depth: int, needy: int, color: int) -> bool:
    """Rule 2: finds one more agent of the color for the coalition `needy`. False if no chain of changes gives one."""
    first_row = first_row_of(depth)
    first_word = problem.color_words[color].start
    end_word = problem.color_words[color].stop

    # Search breadth first over the chosen coalitions, starting at the one with the empty seat.
    for coalition in range(depth):
        stack.links[coalition].taker = NOT_REACHED
    stack.links[needy].taker = needy
    stack.queue[0] = needy
    queued = 1
    position = 0

    while position < queued:
        taker = stack.queue[position]
        position += 1

        # A free agent who would stay here ends the chain.
        for word in range(first_word, end_word):
            willing = stack.would_stay[first_row + taker, word] & problem.color_agents[color, word]
            newcomers = willing & stack.free[depth, word]
            if newcomers:
                _shift_seats(stack, depth, needy, taker, first_agent(word, newcomers))
                return True

        # Otherwise a member of another coalition could move here, and that coalition needs an agent in turn.
        for giver in range(depth):
            for word in range(first_word, end_word):
                willing = stack.would_stay[first_row + taker, word] & problem.color_agents[color, word]
                movers = willing & stack.seated[first_row + giver, word]
                if movers and stack.links[giver].taker < 0:
                    stack.links[giver].taker = taker
                    stack.links[giver].mover = first_agent(word, movers)
                    stack.queue[queued] = giver
                    queued += 1
    return False


@compiled
def add_displaceable(problem: Problem, stack: Stack, depth: int, group: int, color: int) -> None:
    """Rule 7: adds to `stack.sets[group]` everyone of the color whose seat one of them could take, and so on."""
    first_row = first_row_of(depth)
    first_word = problem.color_words[color].start
    end_word = problem.color_words[color].stop

    grew = True
    while grew:
        grew = False
        for row in range(first_row, first_row + depth):
            takers = NOBODY  # agents of the set who would stay in this coalition
            outside = NOBODY  # its members who are not yet in the set
            for word in range(first_word, end_word):
                in_set = stack.sets[group, word]
                of_color = problem.color_agents[color, word]
                takers |= stack.would_stay[row, word] & in_set & of_color
                outside |= stack.seated[row, word] & ~in_set & of_color

            if takers and outside:
                grew = True
                for word in range(first_word, end_word):
                    members = stack.seated[row, word] & problem.color_agents[color, word]
                    stack.sets[group, word] |= members


@compiled
def find_available(problem: Problem, stack: Stack, depth: int) -> None:
    """Rule 4: notes as `AVAILABLE` the free agents and all whom they could displace."""
    for word in range(stack.free.shape[1]):
        stack.sets[AVAILABLE, word] = stack.free[depth, word]
    for color in range(len(problem.color_total)):
        if stack.heads_left[depth, color]:
            add_displaceable(problem, stack, depth, AVAILABLE, color)
