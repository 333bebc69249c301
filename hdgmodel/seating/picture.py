"""Draws a seating plan: a row for each table, and a column of bars for each trait."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from hdgmodel.model.game import Game
from hdgmodel.render.charts import HATCHES, INKS, label, render

from .words import mean_text, meaning_of_off, percent_off, plan_headline, values_in_order

# The axes are drawn in inches.
BAR_WIDTH = 2.1
GAP = 0.25
ROW_HEIGHT = 0.3
THINNEST_ROW = 0.016
USUAL_HEIGHT = 13
GREATEST_HEIGHT = 40
LEGEND_LINE = 0.17
MOST_NAMES = 12
NAMES_WIDTH = 4
STYLES = len(INKS) * len(HATCHES)


def _look(position: int) -> dict[str, Any]:
    """Past the inks, hatching tells the values apart."""
    hatch = HATCHES[position // len(INKS) % len(HATCHES)]
    return {"facecolor": INKS[position % len(INKS)], "hatch": hatch * 2, "edgecolor": "white", "linewidth": 0}


def _title(name: str) -> str:
    """Shortens the question in `question: answer`, since only the answer tells its traits apart."""
    question, _, answer = name.rpartition(": ")
    if not question:
        return label(name, 24)
    return f"{label(question, max(8, 22 - len(answer)))}: {label(answer, 16)}"


def _box(left: float, top: float, width: float, height: float) -> list[tuple[float, float]]:
    return [(left, top), (left + width, top), (left + width, top + height), (left, top + height)]


class _PlanPicture:
    def __init__(self, result: Mapping[str, Any], game: Game) -> None:
        self.result = result
        self.game = game
        self.tables = result["tables"]
        tables = len(self.tables)
        self.has_traits = bool(result["traits"])
        # Without traits, the names are all that there is to show, so they get more room.
        height = USUAL_HEIGHT if self.has_traits else GREATEST_HEIGHT
        self.row = min(ROW_HEIGHT, max(THINNEST_ROW, height / tables), GREATEST_HEIGHT / tables)
        self.is_roomy = self.row >= 0.8 * ROW_HEIGHT
        self.bottom = tables * self.row

    def draw_bars(self, axes: Axes, left: float, heads: np.ndarray, top: float, row: float) -> None:
        """`heads` is by value and row. Each row is as wide as any other, so an even mix shows as straight edges."""
        widths = BAR_WIDTH * heads / heads.sum(axis=0)
        lefts = left + widths.cumsum(axis=0) - widths
        is_roomy = row >= 0.8 * ROW_HEIGHT
        height = 0.85 * row if is_roomy else row
        for position, counts in enumerate(heads):
            boxes = []
            for number in np.flatnonzero(counts):
                x = lefts[position, number]
                y = top + number * row
                width = widths[position, number]
                boxes.append(_box(x, y, width, height))
                text = f"{counts[number]:,}"
                if is_roomy and width > 0.075 * len(text) + 0.05:
                    plate = {"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.85}
                    axes.text(x + width / 2, y + height / 2, text, ha="center", va="center", size=7, bbox=plate)
            axes.add_collection(PolyCollection(boxes, antialiased=False, clip_on=False, **_look(position)))

    def draw_trait(self, axes: Axes, left: float, trait: Mapping[str, Any]) -> float:
        """Draws one trait's column of bars, and returns where its legend ends."""
        values = values_in_order(trait, STYLES)
        heads = np.array([trait["values"][value] for value in values])
        axes.text(left, -0.72, _title(trait["name"]), weight="bold", size=10)
        axes.text(left, -0.54, f"{percent_off(trait['distance'])} off; at best {percent_off(trait['best'])}", size=8)

        # One bar for the whole roster stands above those of the tables.
        self.draw_bars(axes, left, heads.sum(axis=1, keepdims=True), -0.45, ROW_HEIGHT)
        self.draw_bars(axes, left, heads, 0, self.row)

        # The legend.
        y = self.bottom + 0.15
        for position, value in enumerate(values[:STYLES]):
            axes.add_collection(PolyCollection([_box(left, y, 0.2, 0.13)], clip_on=False, **_look(position)))
            axes.text(left + 0.26, y + 0.07, label(value, 30), va="center", size=7)
            y += LEGEND_LINE
        if len(values) > STYLES:
            axes.text(left, y + 0.07, f"The patterns repeat for {len(values) - STYLES:,} rarer values.", size=7)
            y += LEGEND_LINE
        return y

    def draw_means(self, axes: Axes, left: float, trait: Mapping[str, Any]) -> float:
        """Draws a dot for each table, over a band that reaches one deviation by chance to each side of their mean."""
        known = [(row, mean) for row, mean in enumerate(trait["means"]) if mean is not None]
        rows, means = np.array(known).T
        middle = means.mean()
        chance = trait["by_chance"]

        # The scale leaves room for the band and for the farthest dot.
        reach = max(1.5 * chance, np.abs(means - middle).max())
        inches = 0.3 * BAR_WIDTH / (reach or 1)
        center = left + 0.35 * BAR_WIDTH
        heights = (rows + 0.43) * self.row
        band = _box(center - chance * inches, 0, 2 * chance * inches, self.bottom)
        axes.add_collection(PolyCollection([band], facecolor="0.9", clip_on=False))
        axes.scatter(center + (means - middle) * inches, heights, 12 if self.is_roomy else 2, INKS[0], clip_on=False)
        axes.text(left, -0.72, label(f"mean {trait['name']}", 24), weight="bold", size=10)
        axes.text(left, -0.54, f"deviation {mean_text(trait['deviation'])}; by chance {mean_text(chance)}", size=8)
        axes.text(left, self.bottom + 0.22, f"grey: {mean_text(middle)} ± {mean_text(chance)}", va="center", size=7)
        for y, mean in zip(heights, means) if self.is_roomy else ():
            axes.text(left + 0.9 * BAR_WIDTH, y, mean_text(mean), ha="right", va="center", size=7)
        return self.bottom + 0.15 + LEGEND_LINE

    def label_tables(self, axes: Axes, right: float) -> None:
        # Label every table, or every 2nd, 5th, 10th and so on, so that the labels do not touch.
        steps = (digit * 10**power for power in range(9) for digit in (1, 2, 5))
        step = next(step for step in steps if step * self.row >= 0.2)
        for number in sorted({1, *range(step, len(self.tables) + 1, step)}):
            y = (number - 0.57) * self.row
            names = self.tables[number - 1]
            section = f"{label(self.result['sections'][number - 1], 16)}, " if "sections" in self.result else ""
            axes.text(-0.1, y, f"{section}table {number:,}", ha="right", va="center", size=8)
            if self.is_roomy and (len(names) <= MOST_NAMES or not self.has_traits):
                letters = 85 if self.has_traits else 170
                text = fill(", ".join(label(name, 24) for name in names), letters, max_lines=2, placeholder=" …")
                axes.text(right, y, text, va="center", size=6.5, linespacing=1)

    def draw_traits(self, axes: Axes) -> tuple[float, float]:
        """Draws all columns, and returns where they end, to the right and below."""
        traits = self.result["traits"]
        columns = [(self.draw_trait, trait) for trait in traits]
        columns += [(self.draw_means, trait) for trait in traits if "means" in trait]
        end = max(draw(axes, column * (BAR_WIDTH + GAP), trait) for column, (draw, trait) in enumerate(columns))
        right = len(columns) * (BAR_WIDTH + GAP) - GAP / 2
        axes.text(-0.1, -0.32, "everyone", ha="right", va="center")
        axes.text(0, end + 0.1, meaning_of_off(self.result), va="top", size=7)
        return right, end

    def draw(self, figure: Figure) -> None:
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        right, end = self.draw_traits(axes) if self.has_traits else (NAMES_WIDTH, self.bottom)
        self.label_tables(axes, right if self.has_traits else 0)
        headline = fill(plan_headline(self.result, self.game), 100)
        axes.text(0, -1.05 if self.has_traits else -0.2, headline, size=11, weight="bold")
        axes.set(xlim=(0, right), ylim=(end, -0.5))
        figure.set_size_inches(right, end + 0.5)


def draw_plan(result: Mapping[str, Any], game: Game, kind: str) -> bytes:
    return render(_PlanPicture(result, game).draw, kind)
