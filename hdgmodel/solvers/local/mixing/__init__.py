"""The least total cost where everyone wants the same mix. Plans import this module, so it loads no engine."""

from hdgmodel.model.game import Game
from hdgmodel.model.preference import ClosestOnTraits, ClosestTo, Trait


def shared_ideal(game: Game) -> ClosestOnTraits | None:
    """The one preference of all agents, if it is an ideal mix. A whole palette is one trait."""
    preference, *others = {group.preference for group in game.classes}
    if others:
        return None
    if isinstance(preference, ClosestTo):
        return ClosestOnTraits((Trait("color", tuple((color, color) for color in game.heads), preference.ideal),))
    return preference if isinstance(preference, ClosestOnTraits) else None
