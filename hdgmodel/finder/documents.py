"""A model as a game file that people can read: each order is written as in the papers, and only once."""

from fractions import Fraction
from string import ascii_lowercase
from typing import Any

from .orders import Option, Orders
from .wanted import Kind

COLORS = ("red", "blue", "green", "yellow", "purple", "orange", "brown", "pink", "gray", "black", "white", "cyan")


def agent_name(agent: int) -> str:
    return ascii_lowercase[agent]


def _text(option: Option) -> str:
    if isinstance(option, Fraction):
        return str(option)
    shares = [str(Fraction(count, sum(option))) for count in option]
    return shares[0] if len(option) <= 2 else f"({', '.join(shares)})"


def _preference(orders: Orders, agent: int, true: set[int]) -> dict[str, Any]:
    tiers = [" ~ ".join(map(_text, tier)) for tier in orders.tiers(agent, true)]
    if orders.wanted.kind in (Kind.WEAK, Kind.DICHOTOMOUS) and "~" in tiers[-1]:
        tiers[-1] = "rest"
    by = "own" if orders.wanted.own_color else COLORS[0] if len(orders.options) <= 2 else None
    return ({"by": by} if by else {}) | {"ranking": " > ".join(tiers)}


def game_document(orders: Orders, true: set[int]) -> dict[str, Any]:
    preferences: dict[str, Any] = {}
    agents = []
    for agent, color in enumerate(orders.color_of):
        preference = _preference(orders, agent, true)
        # Agents with the same order share its name.
        name = next((name for name in preferences if preferences[name] == preference), f"p{len(preferences) + 1}")
        preferences[name] = preference
        agents.append({"name": agent_name(agent), "color": COLORS[color], "preference": name})
    colors = list(COLORS[: len(orders.options)])
    bounds = orders.wanted.bounds.to_dict()
    document = {"format": "hdg/1", "colors": colors, "preferences": preferences, "agents": agents}
    return document | ({"bounds": bounds} if bounds else {})
