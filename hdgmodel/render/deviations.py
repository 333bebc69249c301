"""Deviations in words, and as results record them."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import Any, assert_never

from hdgmodel.model.deviation import Blocking, Deviation, Envying, Moving, Seat, Swapping
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome, coalition_heads
from hdgmodel.model.palette import Heads, joined, left_by
from hdgmodel.text import agents_text, listed, members_text, plain

MOST_NAMED_IN_A_BLOCK = 12


def _shares_text(heads: Heads) -> str:
    size = sum(heads.values())
    if len(heads) == 1:
        return f"all {plain(next(iter(heads)))}"
    parts = [f"{Fraction(count, size)} {plain(color)}" for color, count in islice(heads.items(), 6)]
    return listed(parts, len(heads), ", ")


def _consent(move: Moving) -> str:
    """Says how the sides that are asked take a move."""
    sides = (("there", "there", move.joined), ("who stays behind", "of those who stay behind", move.left))
    asked = [(words, of_some, votes) for words, of_some, votes in sides if votes and votes.members]
    if any(votes.lose for _, _, votes in asked):
        return "".join(
            f"; {words}, {votes.gain:,} would gain and {votes.lose:,} would lose" for _, words, votes in asked
        )
    return f"; nobody {' and nobody '.join(words for words, _, _ in asked)} objects" if asked else ""


class _Describer:
    """For each kind of deviation, a method returns the fields of its document and the words after the agent's name."""

    def __init__(self, game: Game, outcome: Outcome) -> None:
        self.game = game
        self.outcome = outcome
        self.agents = game.agent_of_color
        self.heads = cache(lambda position: coalition_heads(game, outcome[position]))
        # A vast coalition is worked out once, however many deviations mention it.
        self.shares_at = cache(lambda position: self.shares(self.heads(position)))
        self.names_by_class = cache(self._names_by_class)

    def color(self, name: str) -> str:
        return self.game.classes[self.game.class_of[name]].color

    def shares(self, heads: Heads) -> str:
        """Describes a coalition by its shares, or by its agents where each has a color of its own."""
        ordered = {color: heads[color] for color in sorted(heads, key=self.game.color_order.__getitem__)}
        return agents_text(ordered, self.agents) if self.agents else _shares_text(ordered)

    def color_remark(self, name: str) -> str:
        return "" if self.agents else f" ({plain(self.color(name))})"

    def _names_by_class(self, position: int) -> dict[int, dict[str, int]]:
        coalition = self.outcome[position]
        names: dict[int, dict[str, int]] = {}
        for name, count in coalition.members.items():
            names.setdefault(self.game.class_of[name], {})[name] = count * coalition.copies
        return names

    def names_at(self, seat: Seat) -> dict[str, int]:
        return self.names_by_class(seat.position)[seat.index_of_class]

    def coalition_name(self, deviation: Deviation, position: int) -> str:
        return f"{'another copy of ' if position == deviation.source else ''}coalition {position + 1}"

    def document(self, deviation: Deviation) -> dict[str, Any]:
        name, agents, source, action = deviation
        who = plain(name) if agents == 1 else f"each of {agents:,} agents of {plain(name)}"
        home = f"coalition {source + 1} ({self.shares_at(source)})"
        match action:
            case Moving():
                fields, words = self.move(deviation, action, home)
            case Swapping():
                fields, words = self.swap(deviation, action, home)
            case Envying():
                fields, words = self.envy(deviation, action, home)
            case Blocking():
                fields, words = self.block(deviation, action, home)
            case _:
                assert_never(action)
        text = f"{who}{self.color_remark(name)} {words}"
        return {"agent": name, "count": agents, "from": source, **fields, "text": text}

    def move(self, deviation: Deviation, move: Moving, home: str) -> tuple[dict[str, Any], str]:
        consent = _consent(move)
        if move.target is None:
            return {"to": "alone"}, f"would leave {home} to be alone{consent}"
        if self.agents:
            result = f" ({self.shares_at(move.target)})"
        else:
            result = f", making it {self.shares(joined(self.heads(move.target), self.color(deviation.name)))}"
        target = self.coalition_name(deviation, move.target)
        return {"to": move.target}, f"would leave {home} for {target}{result}{consent}"

    def place_taken(self, deviation: Deviation, seat: Seat) -> tuple[str, str]:
        """An agent who has this seat, and what taking its place would give."""
        name = next(iter(self.names_at(seat)))
        where = self.coalition_name(deviation, seat.position)
        if self.agents:
            result = f" ({self.shares_at(seat.position)})"
        else:
            after = joined(left_by(self.heads(seat.position), self.color(name)), self.color(deviation.name))
            result = f", and have {self.shares(after)}"
        return name, f"{plain(name)}{self.color_remark(name)} in {where}{result}"

    def swap(self, deviation: Deviation, swap: Swapping, home: str) -> tuple[dict[str, Any], str]:
        partner, words = self.place_taken(deviation, swap.partner)
        opinion = "gains too" if swap.partner_gains else "does not mind"
        fields = {"kind": "swap", "to": swap.partner.position, "with": partner}
        return fields, f"would leave {home} to trade places with {words}; {plain(partner)} {opinion}"

    def envy(self, deviation: Deviation, envy: Envying, home: str) -> tuple[dict[str, Any], str]:
        envied, words = self.place_taken(deviation, envy.envied)
        fields = {"kind": "envy", "to": envy.envied.position, "with": envied}
        return fields, f"is envious in {home}: it would rather take the place of {words}"

    def block(self, deviation: Deviation, block: Blocking, home: str) -> tuple[dict[str, Any], str]:
        # A block counts its other members by class and coalition. Give them the names of the first entries there.
        others: Counter[str] = Counter()
        for seat, wanted in block.others.items():
            for name, count in self.names_at(seat).items():
                is_the_deviator = (name, seat.position) == (deviation.name, deviation.source)
                taken = min(wanted, count - 1 if is_the_deviator else count)
                others[name] += taken
                wanted -= taken
        members = Counter({deviation.name: 1}) + others
        fields = {"kind": "block", "to": "new" if block.others else "alone", "members": dict(members)}
        if not block.others:
            return fields, f"would leave {home} to be alone"
        shares = self.shares(self.game.heads_of((self.game.class_of[name], n) for name, n in members.items()))
        company = members_text(+others, MOST_NAMED_IN_A_BLOCK)
        opinion = "all of them gain" if block.all_gain else "none of them loses"
        mix = "" if self.agents else f" ({shares})"
        return fields, f"would leave {home} to form a blocking coalition{mix} with {company}; {opinion}"


def deviation_documents(game: Game, outcome: Outcome, deviations: list[Deviation]) -> list[dict[str, Any]]:
    return list(map(_Describer(game, outcome).document, deviations))
