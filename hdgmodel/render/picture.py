"""Draws an outcome: a row for each kind of coalition, and arrows for the deviations."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from textwrap import fill
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch
from matplotlib.path import Path

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Coalition, Outcome, coalition_heads
from hdgmodel.text import plural

from .arrows import ARROWS, SWAP, Arrow, arrow_of
from .charts import HATCHES, INKS, MARKERS, label, render
from .phrases import deed, headline

MOST_ROWS = 30
MOST_ARROWS = 12
MOST_BLOCKS = 4
MOST_MARKERS = 36
MOST_NAMED = 10
MOST_TAGS = 900
WIDTH = 7.0
"""Of a row, in inches; the axes are drawn in inches throughout."""
NAMED_INKS = {"red": 0, "blue": 1, "green": 2, "orange": 3, "gold": 3, "pink": 4, "teal": 5, "yellow": 6}


@dataclass
class _Row:
    heads: dict[str, int]
    members: Mapping[str, int]
    """Of the first coalition in the row."""
    copies: int = 0
    positions: list[int] = field(default_factory=list)
    """Empty for a blocking coalition, which is not in the outcome."""

    @property
    def size(self) -> int:
        return sum(self.heads.values())


class _Flow(NamedTuple):
    arrow: Arrow
    source: int
    target: int


def _styles(game: Game) -> dict[str, int]:
    """The style of each of the largest colors; the last style stands for all others. Red is drawn red."""
    shown = sorted(game.heads, key=lambda color: -game.heads[color])
    if len(shown) > len(INKS):
        shown = shown[: len(INKS) - 1]  # The last ink stands for all other colors.
    styles: dict[str, int] = {}
    for color in shown:
        if color.lower() in NAMED_INKS and NAMED_INKS[color.lower()] not in styles.values():
            styles[color] = NAMED_INKS[color.lower()]
    spare = (style for style in range(len(INKS)) if style not in styles.values())
    return {color: styles[color] if color in styles else next(spare) for color in game.heads if color in shown}


def _blocking_rows(game: Game, deviations: list[dict[str, Any]]) -> list[_Row]:
    """The blocking coalitions that speak for the most deviators."""
    deviators: Counter[tuple[tuple[str, int], ...]] = Counter()
    for deviation in deviations:
        if deviation["to"] == "new":
            deviators[tuple(sorted(deviation["members"].items()))] += deviation["count"]
    blocks = [Coalition(dict(members), 1) for members, _ in deviators.most_common(MOST_BLOCKS)]
    return [_Row(coalition_heads(game, block), block.members) for block in blocks]


class _Picture:
    def __init__(self, result: Mapping[str, Any], game: Game, outcome: Outcome) -> None:
        self.result = result
        self.game = game
        self.deviations: list[dict[str, Any]] = result.get("deviations", [])
        self.styles = _styles(game)

        # Each coalition has a row. If there are too many, those of one shape share a row.
        has_row_for_each = len(outcome) <= MOST_ROWS
        rows: dict[Any, _Row] = {}
        for position, coalition in enumerate(outcome):
            heads = coalition_heads(game, coalition)
            key = position if has_row_for_each else tuple(heads.items())
            row = rows.setdefault(key, _Row(heads, coalition.members))
            row.copies += coalition.copies
            row.positions.append(position)

        # Rows that a deviation touches are kept first, and then those with the most agents.
        involved = {deviation[end] for deviation in self.deviations for end in ("from", "to")}
        ranked = sorted(rows.values(), key=lambda row: (involved.isdisjoint(row.positions), -row.size * row.copies))
        self.rows = sorted(ranked[:MOST_ROWS], key=lambda row: row.positions[0])
        self.hidden = ranked[MOST_ROWS:]
        self.row_at = {position: number for number, row in enumerate(self.rows) for position in row.positions}
        visible = [deviation for deviation in self.deviations if deviation["from"] in self.row_at]
        self.rows += _blocking_rows(game, visible)

        # The largest row decides whether agents get names, only markers, or a share of a bar.
        self.largest = max(row.size for row in self.rows)
        self.is_named = has_row_for_each and self.largest <= MOST_NAMED
        self.height = 0.62 if self.is_named else 0.34
        self.step = min(0.9 if self.is_named else 0.3, WIDTH / self.largest)  # from one agent to the next
        self.width = self.step * self.largest if self.largest <= MOST_MARKERS else WIDTH

    def style(self, color: str) -> int:
        return self.styles.get(color, len(INKS) - 1)

    def row_height(self, row: _Row) -> float:
        return self.height

    def signs(self, row: _Row) -> dict[str, str]:
        return {found["agent"]: arrow_of(found).sign for found in self.deviations if found["from"] in row.positions}

    def draw_members(self, axes: Axes, row: _Row, y: float) -> None:
        if self.largest <= MOST_MARKERS:
            self.draw_markers(axes, row, y)
        else:
            self.draw_bar(axes, row, y)

    def people_in(self, row: _Row) -> list[tuple[str, str]]:
        """The name and the color of each agent, from left to right. Names are empty if there is no room for them."""
        if not self.is_named:
            return [("", color) for color, count in row.heads.items() for _ in range(count)]
        game = self.game
        people = []
        for name, count in row.members.items():
            color = game.classes[game.class_of[name]].color
            people += [(name, color)] * count
        return sorted(people, key=lambda person: game.color_order[person[1]])

    def draw_markers(self, axes: Axes, row: _Row, y: float) -> None:
        signs = self.signs(row)
        for seat, (name, color) in enumerate(self.people_in(row)):
            x = (seat + 0.5) * self.step
            style = self.style(color)
            axes.plot(x, y - 0.13 * self.is_named, MARKERS[style], color=INKS[style], ms=10, mec="black", mew=0.5)
            if name:
                # Bold letters are wider, and the arrow needs room too.
                text = fill(label(name, 24), 11 if name in signs else 13, max_lines=2, placeholder="…")
                if name in signs:
                    text += f" {signs[name]}"
                axes.text(x, y - 0.01, text, ha="center", va="top", size=7, weight="bold" if name in signs else None)

    def draw_bar(self, axes: Axes, row: _Row, y: float) -> None:
        by_style: Counter[int] = Counter()
        for color, count in row.heads.items():
            by_style[self.style(color)] += count
        left = 0.0
        for style, count in by_style.items():
            width = WIDTH * count / row.size
            axes.barh(y, width, 0.24, left, color=INKS[style], hatch=HATCHES[style], edgecolor="white", linewidth=0.5)
            text = f"{count:,}"
            if width > 0.1 * len(text) + 0.1:
                box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
                axes.text(left + width / 2, y, text, ha="center", va="center", size=7, bbox=box)
            left += width

    def target_row(self, deviation: Mapping[str, Any]) -> int | None:
        """The row at which the deviation's arrow ends. None if that row is not drawn."""
        if deviation["to"] == "alone":
            return len(self.rows)
        if deviation["to"] == "new":
            blocks = ((number, row) for number, row in enumerate(self.rows) if not row.positions)
            return next((number for number, row in blocks if row.members == deviation["members"]), None)
        return self.row_at.get(deviation["to"])

    def flows(self) -> Counter[_Flow]:
        """The deviators that each arrow stands for."""
        flows: Counter[_Flow] = Counter()
        for deviation in self.deviations:
            arrow = arrow_of(deviation)
            source = self.row_at.get(deviation["from"])
            target = self.target_row(deviation)
            if source is None or target is None:
                continue
            if arrow is SWAP:
                source, target = sorted((source, target))
            flows[_Flow(arrow, source, target)] += deviation["count"]
        return flows

    def draw_arrows(self, axes: Axes, tops: list[float]) -> tuple[float, list[str]]:
        """Each arrow runs in a lane of its own. Returns the room that they take, and their captions."""
        drawn = dict(self.flows().most_common(MOST_ARROWS))

        # The arrows that end at a row are spread evenly over its height. Shorter arrows take the inner lanes.
        ends = Counter(row for flow in drawn for row in (flow.source, flow.target))
        used = Counter[int]()
        x = self.width + 0.2
        for flow in sorted(drawn, key=lambda flow: abs(flow.source - flow.target)):
            agents = drawn[flow]
            heights = []
            for row in (flow.source, flow.target):
                used[row] += 1
                row_height = tops[row + 1] - tops[row]
                heights.append(tops[row] + row_height * used[row] / (ends[row] + 1))
            x += 0.3
            corners = [
                (self.width + 0.08, heights[0]),
                (x, heights[0]),
                (x, heights[1]),
                (self.width + 0.08, heights[1]),
            ]
            look: dict[str, Any] = {"arrowstyle": flow.arrow.heads, "linestyle": flow.arrow.line}
            axes.add_patch(FancyArrowPatch(path=Path(corners), mutation_scale=10, color="#222222", lw=0.9, **look))
            rotation = 90 if agents > 99 else 0
            axes.text(x + 0.03, sum(heights) / 2, f"{agents:,}", rotation=rotation, va="center", size=8)
        notes = [arrow.caption for arrow in ARROWS.values() if any(flow.arrow is arrow for flow in drawn)]
        if left_out := sum(deviation["count"] for deviation in self.deviations) - sum(drawn.values()):
            notes.append(f"{plural(left_out, 'more agent')} {deed(self.result['stability'])}.")
        return x + 0.3, notes

    def legend_entries(self) -> tuple[list[Any], list[str]]:
        entries = [(style, f"{label(color)} ({self.game.heads[color]:,})") for color, style in self.styles.items()]
        if others := len(self.game.heads) - len(self.styles):
            entries.append((len(INKS) - 1, plural(others, "other color")))
        handles = [
            Line2D([], [], marker=MARKERS[style], color=INKS[style], ls="", ms=9, mec="black", mew=0.5)
            if self.largest <= MOST_MARKERS
            else Patch(facecolor=INKS[style], hatch=HATCHES[style], edgecolor="white")
            for style, _ in entries
        ]
        return handles, [text for _, text in entries]

    def draw_row(self, axes: Axes, row: _Row, top: float) -> None:
        height = self.row_height(row)
        y = top + height / 2
        if row.positions:
            axes.barh(y, self.width, height - 0.04, color="#f1f1f1", zorder=0)
        else:
            axes.barh(y, self.width, height - 0.06, fill=False, ls="dashed", lw=0.8, clip_on=False)
        self.draw_members(axes, row, y)

        title = f"#{row.positions[0] + 1}  " if len(row.positions) == 1 else ""
        if not row.positions:
            title = "blocking: "
        if row.copies > 1:
            title += f"{row.copies:,} × "
        axes.text(-0.1, y, title + plural(row.size, "agent"), ha="right", va="center")

    def draw(self, figure: Figure) -> None:
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        # One more row follows, for being alone.
        tops = list(accumulate([*map(self.row_height, self.rows), self.height], initial=0.0))
        for row, top in zip(self.rows, tops):
            self.draw_row(axes, row, top)
        bottom = tops[-2]
        if any(deviation["to"] == "alone" for deviation in self.deviations):
            axes.text(self.width, bottom + self.height / 2, "alone", ha="right", va="center", style="italic")
            bottom += self.height
        right, notes = self.draw_arrows(axes, tops)
        if self.hidden:
            coalitions = sum(row.copies for row in self.hidden)
            agents = sum(row.copies * row.size for row in self.hidden)
            notes.append(f"Not drawn: {plural(coalitions, 'coalition')} with {plural(agents, 'agent')}.")

        # The headline stands above the rows; the notes and the legend stand below.
        axes.text(0, -0.15, fill(headline(self.result, self.game), 90, break_on_hyphens=False), size=11, weight="bold")
        axes.text(0, bottom + 0.1, "\n".join(notes), va="top", size=8)
        notes_height = 0.05 + 0.15 * len(notes) if notes else 0
        place: dict[str, Any] = {
            "bbox_to_anchor": (0, bottom + 0.1 + notes_height),
            "bbox_transform": axes.transData,
        }
        handles, texts = self.legend_entries()
        if handles:
            axes.legend(handles, texts, loc="upper left", ncols=4, frameon=False, borderaxespad=0, **place)
        axes.set(xlim=(0, right), ylim=(bottom, 0))
        figure.set_size_inches(right, bottom)


class _PictureOfAgents(_Picture):
    """Draws a tag with a name for each agent, since colors say nothing where each agent has its own."""

    LINE = 0.27
    PLAIN = "white"
    MARKED = "#FFD9A0"

    def __init__(self, result: Mapping[str, Any], game: Game, outcome: Outcome) -> None:
        super().__init__(result, game, outcome)
        self.tags_per_row = MOST_TAGS // len(self.rows)
        letters = max(len(label(name, 24)) for row in self.rows for name in row.members)
        fewest_letters = 6 if self.largest > self.tags_per_row else 1  # The last tag may have to say "9 more".
        self.step = 0.4 + 0.08 * max(letters, fewest_letters)
        self.tags_per_line = min(self.largest, int(WIDTH / self.step))
        self.width = self.step * self.tags_per_line
        self.height = self.LINE + 0.13

    def row_height(self, row: _Row) -> float:
        tags = min(row.size, self.tags_per_row)
        further_lines = (tags - 1) // self.tags_per_line
        return self.height + self.LINE * further_lines

    def draw_members(self, axes: Axes, row: _Row, y: float) -> None:
        signs = self.signs(row)
        names = list(row.members)
        if row.size > self.tags_per_row:
            # Deviators are kept first, and the last tag counts those who are left out.
            names = sorted(names, key=lambda name: name not in signs)[: self.tags_per_row - 1]
        tags = [(label(name, 24), signs.get(name)) for name in names]
        if row.size > len(names):
            tags.append((f"{row.size - len(names):,} more", None))
        first_line = y - (self.row_height(row) - self.height) / 2
        for seat, (text, sign) in enumerate(tags):
            line, column = divmod(seat, self.tags_per_line)
            box = {"boxstyle": "round,pad=0.25", "fc": self.MARKED if sign else self.PLAIN, "ec": "#777777", "lw": 0.5}
            look: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "weight": "bold" if sign else None}
            x = (column + 0.5) * self.step
            axes.text(x, first_line + line * self.LINE, f"{text} {sign}" if sign else text, bbox=box, **look)

    def legend_entries(self) -> tuple[list[Any], list[str]]:
        if not self.deviations:
            return [], []
        return [Patch(facecolor=self.MARKED, edgecolor="#777777", lw=0.5)], [deed(self.result["stability"])]


def draw_outcome(result: Mapping[str, Any], game: Game, outcome: Outcome, kind: str) -> bytes:
    picture = _PictureOfAgents if game.has_a_color_for_each_agent else _Picture
    return render(picture(result, game, outcome).draw, kind)
