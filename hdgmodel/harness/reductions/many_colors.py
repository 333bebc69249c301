"""The trap gadget and Theorems 7 to 10."""

from collections.abc import Iterable, Mapping, Sequence
from math import ceil
from typing import Any

from hdgmodel.model.concepts import NASH
from hdgmodel.model.outcome import Outcome

from ..assembly import assemble_game
from .reduction import Reduction


def _trap(greens: int, escapes: list[Any]) -> tuple[list[tuple[str, str, str, int]], dict[str, Any]]:
    """R, B and the greens chase each other for ever, unless every green agent has one of the escapes."""
    red = [{"G": count, "R": 1} for count in range(greens, 0, -1)]
    blue = [{"G": count, "B": 1} for count in range(greens, 0, -1)]
    pair = {"R": 1, "B": 1}
    rankings = {"R": [pair, *red], "B": [*blue, pair], "G": [*escapes, *red, *blue]}
    agents = [(color, color, color, greens if color == "G" else 1) for color in rankings]
    return agents, {color: {"ranking": [*tiers, "alone"]} for color, tiers in rankings.items()}


def _own_colors(names: Iterable[str], preference: str) -> list[tuple[str, str, str, int]]:
    """Agents who share a preference, and each have a color of their own."""
    return [(name, name, preference, 1) for name in names]


def _numbers_of(members: Iterable[str], prefix: str) -> list[int]:
    """The numbers of the members whose name starts with this letter, such as 3 for "u3"."""
    return sorted(int(name[1:]) for name in members if name[0] == prefix)


def trap(greens: int) -> Reduction:
    return Reduction(assemble_game(*_trap(greens, [])), lambda _: {}, notes=["The trap alone has no stable outcome."])


def exact_cover(universe: Sequence[str], triples: Iterable[Sequence[int]]) -> Reduction:
    """Theorem 7. Rounding the greens up leaves one without a set when the universe is no multiple of three."""
    teams = [dict.fromkeys([*(f"u{element}" for element in triple), "G"], 1) for triple in triples]
    greens = ceil(len(universe) / 3)
    gadget, preferences = _trap(greens, [teams] if teams else [])
    preferences["u"] = {"ranking": [teams, "alone"]}
    agents = _own_colors((f"u{element}" for element in range(len(universe))), "u") + gadget

    def decode(outcome: Outcome) -> dict[str, Any]:
        chosen = sorted(_numbers_of(coalition.members, "u") for coalition in outcome if "G" in coalition.members)
        return {f"set {number}": [universe[element] for element in triple] for number, triple in enumerate(chosen, 1)}

    return Reduction(assemble_game(agents, preferences, max_size=4), decode)


def partition(numbers: Sequence[int]) -> Reduction:
    """Theorem 8, for Nash stability."""
    names = [f"x{position}" for position in range(len(numbers))]
    total = sum(numbers)
    doubled_sum = " + ".join(f"{2 * number} * has({name})" for number, name in zip(numbers, names))
    head_count = " + ".join(f"has({name})" for name in names)
    guard: list[Any] = [[f"{head_count} == 1", f"{head_count} == {len(names)}"], "alone"]
    notes = ["The equivalence holds for Nash stability."]
    # The guard would join a number that is half of the total by itself, and spoil a yes-instance.
    if halves := [position for position, number in enumerate(numbers) if 2 * number == total]:
        guard = ["alone"]
        notes.append("One number is half of the total, so the answer is yes; the guard is made to stay alone.")
    preferences = {
        "number": {"ranking": [f"not has(G) and {doubled_sum} == {total}", "alone"]},
        "G": {"ranking": guard},
    }

    def decode(outcome: Outcome) -> dict[str, Any]:
        if halves:
            side = halves[:1]
        else:
            with_first = next(coalition for coalition in outcome if "x0" in coalition.members)
            side = _numbers_of(with_first.members, "x")
        first = [numbers[position] for position in side]
        second = [number for position, number in enumerate(numbers) if position not in side]
        return {"first": first, "second": second}

    agents = [*_own_colors(names, "number"), ("G", "G", "G", 1)]
    return Reduction(assemble_game(agents, preferences, max_coalitions=3, max_nontrivial=2), decode, NASH, notes)


def subset_sum(choices: Mapping[str, Sequence[Sequence[int]]], target: Sequence[int]) -> Reduction:
    """Theorem 9: at most one vector from each set, adding up to the target."""
    markers = [f"m{n}" for n in range(len(choices))]
    goods = [f"g{n}" for n in range(len(target))]

    # Each set has a marker, who wants the heads of goods that one of its vectors lists, or else to be alone.
    preferences: dict[str, Any] = {}
    for marker, vectors in zip(markers, choices.values()):
        bundles = [{marker: 1} | {good: count for good, count in zip(goods, vector) if count} for vector in vectors]
        preferences[marker] = {"ranking": [bundles, "alone"]}

    # Each coordinate has as many agents as the target says. They want to sit with exactly one marker.
    marker_count = " + ".join(f"has({marker})" for marker in markers)
    preferences["normal"] = {"ranking": [f"{marker_count} == 1", f"{marker_count} == 0"]}
    agents = [(marker, marker, marker, 1) for marker in markers]
    agents += [(good, good, "normal", count) for good, count in zip(goods, target)]

    def decode(outcome: Outcome) -> dict[str, Any]:
        company = {name: coalition.members for coalition in outcome for name in coalition.members}
        return {name: [company[marker].get(good, 0) for good in goods] for name, marker in zip(choices, markers)}

    return Reduction(assemble_game(agents, preferences, max_coalitions=len(markers)), decode)


def independent_set(vertices: int, edges: Iterable[tuple[int, int]], size: int) -> Reduction:
    """Theorem 10, with room for a second coalition of two: the trap's R and B sit together. Vertices count from 0."""
    team = f"share(G) == 1/{size + 1} and not has(R) and not has(B)"
    gadget, preferences = _trap(1, [team])
    edgeless = " and ".join([team, *(f"has(v{first}) + has(v{second}) <= 1" for first, second in edges)])
    agents = _own_colors((f"v{vertex}" for vertex in range(vertices)), "vertex") + gadget

    def decode(outcome: Outcome) -> dict[str, Any]:
        with_green = next(coalition for coalition in outcome if "G" in coalition.members)
        return {"vertices": [vertex + 1 for vertex in _numbers_of(with_green.members, "v")]}

    preferences["vertex"] = {"ranking": [edgeless, "alone"]}
    return Reduction(assemble_game(agents, preferences, max_size=size + 1, max_nontrivial=2), decode)
