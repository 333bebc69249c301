"""Two colors without bounds always have an individually stable outcome: one mixed coalition, and the rest alone.

The coalition starts with equally many of both colors, as many as possible, who weakly prefer a share of 1/2 to
being alone. It then takes lone agents for as long as one wants to come and nobody objects.

The result is Boehmer and Elkind's; the method is our own.
"""

from collections import Counter

from hdgmodel.model.outcome import seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Decider, Verdict

from .asking import Asker, Vector, plus


def solve(job: Job) -> Verdict:
    game = job.game
    asker = Asker(game)
    job.built(classes=len(asker.agents))
    lone = Counter(dict(enumerate(asker.agents)))
    inside: Counter[int] = Counter()
    if len(game.heads) == 2:
        # Start with equally many willing agents of both colors.
        willing = [[i for i in classes if asker.rank(i, (1, 1)) <= asker.alone[i]] for classes in asker.classes_of]
        half = min(sum(asker.agents[index] for index in classes) for classes in willing)
        for classes in willing:
            missing = half
            for index in classes:
                inside[index] = min(missing, lone[index])
                missing -= inside[index]
        inside = +inside  # drops the counts of 0
        lone -= inside

        # Take in lone agents, one at a time.
        heads: Vector = (half, half)
        while half:
            guest = _next_guest(asker, heads, inside, lone)
            if guest is None:
                break
            heads = plus(heads, asker.color[guest])
            inside[guest] += 1
            lone[guest] -= 1
            if not lone[guest]:
                del lone[guest]
    return seating_of([(inside, 1), *(({index: 1}, count) for index, count in lone.items())])


def _next_guest(asker: Asker, heads: Vector, inside: Counter[int], lone: Counter[int]) -> int | None:
    for color in range(2):
        wanting = (i for i in lone if asker.color[i] == color and asker.offer(i, heads) < asker.alone[i])
        guest = next(wanting, None)
        if guest is not None and not any(asker.objects(i, heads, color) for i in inside):
            return guest
    return None


BACKEND = Decider(solve)
