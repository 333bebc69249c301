"""A game's parameters and the fragments that it falls in."""

from typing import Any

from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.runtime.fragments import fragments_of
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.paper.own_color import own_color_obstacle
from hdgmodel.solvers.shapes.sizing import COUNTLESS, count_shapes


def analysis_of(game: Game) -> dict[str, Any]:
    obstacle = own_color_obstacle(game)
    smallest = min(game.heads, key=game.heads.__getitem__)
    shapes = count_shapes(Job(Question(game)))
    return {
        "agents": game.size,
        "colors": len(game.heads),
        "types": len({group.preference for group in game.classes}),
        "classes": len(game.classes),
        **game.limits._asdict(),
        "bounds": game.bounds.to_dict(),
        "constraints": list(map(str, game.constraints)),
        "smallest_color": {"color": smallest, "agents": game.heads[smallest]},
        "own_color": True if obstacle is None else False if obstacle[0] else None,
        "shapes": shapes if shapes < COUNTLESS else None,
        "fragments": [
            fragment._asdict()
            | {"stabilities": SOLVERS[fragment.solver].stabilities}
            | {"log10_work": None if fragment.log10_work is None else round(fragment.log10_work, 1)}
            for fragment in fragments_of(game, is_own_color=obstacle is None)
        ],
    }
