"""The matching of agents to the seats of the chosen coalitions. The rules are those of docs/methods/the-search.md."""

from hdgmodel.machine.kernels import compiled

from .agent_sets import AVAILABLE, NOBODY, bit, first_agent, word_of
from .state import Problem, State

NOT_REACHED = -1


@compiled
def base_of(depth: int) -> int:
    """The row of a level's first coalition in `content` and `seated`. Each level d before it takes d rows."""
    return depth * (depth - 1) // 2


@compiled
def unseat_deviators(state: State, depth: int) -> None:
    """Frees the agents who would deviate from the seats that the matching gave them."""
    base = base_of(depth)
    for row in range(base, base + depth):
        for word in range(state.free.shape[1]):
            content = state.content[row, word]
            state.free[depth, word] |= state.seated[row, word] & ~content
            state.seated[row, word] &= content


@compiled
def _shift_seats(state: State, depth: int, needy: int, taker: int, newcomer: int) -> None:
    """Seats the free newcomer in `taker`, and moves one agent along each link of the chain back to `needy`."""
    base = base_of(depth)
    state.free[depth, word_of(newcomer)] ^= bit(newcomer)
    state.seated[base + taker, word_of(newcomer)] |= bit(newcomer)

    # The coalition that has just taken an agent has one too many, and passes one on.
    while taker != needy:
        mover = state.links[taker].mover
        state.seated[base + taker, word_of(mover)] ^= bit(mover)
        taker = state.links[taker].taker
        state.seated[base + taker, word_of(mover)] |= bit(mover)


@compiled
def augment(problem: Problem, state: State, depth: int, needy: int, color: int) -> bool:
    """Rule 2: finds one more agent of the color for the coalition `needy`. False if no chain of changes gives one."""
    base = base_of(depth)
    first_word = problem.color_words[color].start
    end_word = problem.color_words[color].stop

    # Search breadth first over the chosen coalitions, starting at the one with the empty seat.
    for coalition in range(depth):
        state.links[coalition].taker = NOT_REACHED
    state.links[needy].taker = needy
    state.queue[0] = needy
    queued = 1
    position = 0

    while position < queued:
        taker = state.queue[position]
        position += 1

        # A free agent who would stay here ends the chain.
        for word in range(first_word, end_word):
            willing = state.content[base + taker, word] & problem.color_agents[color, word]
            newcomers = willing & state.free[depth, word]
            if newcomers:
                _shift_seats(state, depth, needy, taker, first_agent(word, newcomers))
                return True

        # Otherwise a member of another coalition could move here, and that coalition needs an agent in turn.
        for giver in range(depth):
            for word in range(first_word, end_word):
                willing = state.content[base + taker, word] & problem.color_agents[color, word]
                movers = willing & state.seated[base + giver, word]
                if movers and state.links[giver].taker < 0:
                    state.links[giver].taker = taker
                    state.links[giver].mover = first_agent(word, movers)
                    state.queue[queued] = giver
                    queued += 1
    return False


@compiled
def add_displaceable(problem: Problem, state: State, depth: int, group: int, color: int) -> None:
    """Rule 7: adds to `state.sets[group]` everyone of the color whose seat one of them could take, and so on."""
    base = base_of(depth)
    first_word = problem.color_words[color].start
    end_word = problem.color_words[color].stop

    grew = True
    while grew:
        grew = False
        for row in range(base, base + depth):
            takers = NOBODY  # agents of the set who would stay in this coalition
            outside = NOBODY  # its members who are not yet in the set
            for word in range(first_word, end_word):
                in_set = state.sets[group, word]
                of_color = problem.color_agents[color, word]
                takers |= state.content[row, word] & in_set & of_color
                outside |= state.seated[row, word] & ~in_set & of_color

            if takers and outside:
                grew = True
                for word in range(first_word, end_word):
                    members = state.seated[row, word] & problem.color_agents[color, word]
                    state.sets[group, word] |= members


@compiled
def find_available(problem: Problem, state: State, depth: int) -> None:
    """Rule 4: notes as `AVAILABLE` the free agents and all whom they could displace."""
    for word in range(state.free.shape[1]):
        state.sets[AVAILABLE, word] = state.free[depth, word]
    for color in range(len(problem.color_total)):
        if state.heads_left[depth, color]:
            add_displaceable(problem, state, depth, AVAILABLE, color)
