"""A game's parameters and the fragments that it falls in."""

from typing import Any

from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.paper.fragments import FRAGMENTS, Fragment
from hdgmodel.solvers.paper.own_color import own_color_obstacle
from hdgmodel.solvers.shared.profile import Profile
from hdgmodel.solvers.shared.shapes.sizing import COUNTLESS
from hdgmodel.solvers.support import Task


def _row_of(fragment: Fragment, profile: Profile, own_color: bool | None) -> dict[str, Any]:
    solver = SOLVERS[fragment.solver]
    refuses = bool(solver.obstacle(profile)) or (solver.name == "own-dp" and not own_color)
    return {
        "solver": solver.name,
        "parameters": fragment.parameters,
        "complexity": fragment.complexity,
        "result": fragment.result,
        "applies": not refuses and fragment.holds(profile.game),
        "log10_work": None if refuses else round(fragment.log10_work(profile.game), 1),
        "stabilities": solver.stabilities,
    }


def analysis_of(game: Game) -> dict[str, Any]:
    obstacle = own_color_obstacle(game)
    smallest = min(game.heads, key=game.heads.__getitem__)
    profile = Profile(Job(Question(game)), Task.SOLVE)

    # An obstacle either shows that the game is not own-color, or says that it is too large to tell.
    own_color: bool | None = True
    if obstacle is not None:
        is_certain, _ = obstacle
        own_color = False if is_certain else None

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
        "shapes": profile.shapes if profile.shapes < COUNTLESS else None,
        "fragments": [_row_of(fragment, profile, own_color) for fragment in FRAGMENTS.values()],
    }
