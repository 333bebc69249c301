"""Classical hedonic games as diversity games: every agent is its own color."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hdgmodel.errors import InputError, quoted

from .fields import at, read_list, read_mapping, read_name


def hedonic_document(preferences: Mapping[str, Sequence[Any] | Callable[[frozenset[str]], Any]]) -> dict[str, Any]:
    agents = []
    for name, given in read_mapping(preferences).items():
        with at(f"the preference of {quoted(name)}"):
            preference = _over_names(given) if callable(given) else _ranking(read_name(name), read_list(given))
        agents.append({"name": name, "color": name, "preference": preference})
    return {"agents": agents}


def _over_names(key: Callable[[frozenset[str]], Any]) -> Callable[[Any], Any]:
    return lambda shares: key(frozenset(shares))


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
