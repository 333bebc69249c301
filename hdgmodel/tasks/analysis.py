"""A game's parameters and the fragments that it falls in."""

from typing import Any

from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.runtime.fragments import fragments_of
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.paper.own_color import own_color_obstacle
from hdgmodel.solvers.shared.shapes.sizing import COUNTLESS, count_shapes


def analysis_of(game: Game) -> dict[str, Any]:
    obstacle = own_color_obstacle(game)
    smallest = min(game.heads, key=game.heads.__getitem__)
    shapes = count_shapes(Job(Question(game)))

    # An obstacle either shows that the game is not own-color, or says that it is too large to tell.
    own_color: bool | None = True
    if obstacle is not None:
        is_certain, _ = obstacle
        own_color = False if is_certain else None

    fragments = []
    for fragment in fragments_of(game, is_own_color=obstacle is None):
        work = None if fragment.log10_work is None else round(fragment.log10_work, 1)
        stabilities = SOLVERS[fragment.solver].stabilities
        fragments.append(fragment._asdict() | {"stabilities": stabilities, "log10_work": work})
    return {
        "agents": game.size,
        "colors": len(game.heads),
        "types": len({group.preference for group in game.classes}),
        "classes": len(game.classes),
        **game.limits._asdict(),
        "bounds": game.bounds.to_dict(),
        "constraints": list(map(str, game.constraints)),
        "smallest_color": {"color": smallest, "agents": game.heads[smallest]},
        "own_color": own_color,
        "shapes": shapes if shapes < COUNTLESS else None,
        "fragments": fragments,
    }
