"""Classical hedonic games as diversity games: every agent is its own color."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hdgmodel.errors import InputError, quoted
from hdgmodel.model.palette import Shares, as_text

from ..fields import at, read_list, read_mapping, read_name


def hedonic_document(preferences: Mapping[Any, Sequence[Any] | Callable[[frozenset[Any]], Any]]) -> dict[str, Any]:
    agents = []
    has_numbers = not all(isinstance(name, str) for name in read_mapping(preferences))
    for name, given in preferences.items():
        with at(f"the preference of {quoted(name)}"):
            preference = (
                _over_names(given, has_numbers) if callable(given) else _ranking(read_name(name), read_list(given))
            )
        agents.append({"name": name, "color": name, "preference": preference})
    return {"colors": list(preferences), "agents": agents}


class _Members(frozenset[Any]):
    """The names in a coalition as the user gave them. A numbered agent is also found by its text."""

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or as_text(name) in map(as_text, self)


def _over_names(key: Callable[[frozenset[Any]], Any], has_numbers: bool) -> Callable[[Shares], Any]:
    members = _Members if has_numbers else frozenset
    return lambda shares: key(members(shares))


def _is_group(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset)


def _ranking(name: str, tiers: Sequence[Any]) -> dict[str, Any]:
    """A tier is a coalition or a list of tied coalitions. Being alone, if not listed, follows the listed ones."""
    ranking = []
    for tier in tiers:
        coalitions = tier if _is_group(tier) and all(map(_is_group, tier)) else [tier]
        if not all(map(_is_group, coalitions)):
            raise InputError(f"expected a coalition (a list or set of names), not {quoted(tier)}")
        ranking.append([dict.fromkeys([name, *map(read_name, coalition)], 1) for coalition in coalitions])
    if not any({name: 1} in tier for tier in ranking):
        ranking.append([{name: 1}])
    return {"ranking": ranking}
