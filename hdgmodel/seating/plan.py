"""What `seat` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

from hdgmodel.errors import InputError
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.outputs import PICTURE, PLAN, write_bytes
from hdgmodel.results.answers import OptimizeResult
from hdgmodel.results.saving import result_suffix, write_list

from .words import plan_headline

if TYPE_CHECKING:
    from .rosters.people import Roster


@dataclass(frozen=True, kw_only=True)
class SeatingPlan(OptimizeResult):
    """What `seat` returns: the result of making the total cost least, in terms of people and tables.

    Attributes:
        tables: The names at each table, in the order of the roster. The first is table 1.
        traits: For each trait: its `name`; the mean `distance` of a person's table from the roster's mix; the `best`
            that any plan could do for this trait by itself; and `values`, with the heads of each at each table.
            A column that is spread also has the tables' `means`, their standard `deviation`, and that `by_chance`.
        sections: The section of each table, if there are several.
        rules: How many rules of each kind the plan keeps, if any were given.
        binds: For each column of rules: the kind of `rule`, the title of the `column`, and how many `people` it binds.
        spare_seats: The seats of `sizes` that stay empty, if any. The status "optimal", `bound` and `best` then speak
            only of plans with the same number of people at each table.
    """

    tables: list[list[str]] | None = field(default=None, repr=False)
    traits: list[dict[str, Any]] | None = field(default=None, repr=False)
    sections: list[str] | None = field(default=None, repr=False)
    rules: dict[str, int] | None = field(default=None, repr=False)
    binds: list[dict[str, Any]] | None = field(default=None, repr=False)
    spare_seats: int | None = field(default=None, repr=False)
    _roster: Roster = field(repr=False, compare=False)
    _frame: Any = field(default=None, repr=False, compare=False)

    def to_frame(self) -> Any:
        """Returns the roster as a pandas DataFrame with one more column, `table`.

        A DataFrame that was seated keeps its index and its types. The cells of a file are text.

        Raises:
            InputError: There is no plan.
        """
        from .rosters.frames import plan_frame

        if self.tables is None:
            raise InputError(f"there are no tables to list. {plan_headline(self.to_dict(), self.game)}")
        return plan_frame(self._roster, self.tables, self._frame)

    def _picture(self, kind: str) -> bytes:
        from .picture import draw_plan

        return draw_plan(self.to_dict(), self.game, kind)

    def save(self, path: FilePath) -> None:
        """Writes the plan to a file.

        Args:
            path: Its ending chooses JSON (.json), the roster with a column `table` (.csv, .xlsx), or a picture
                (.svg, .png).
        """
        from .rosters.plan_list import plan_rows

        suffix = result_suffix(path)
        if suffix == ".json" or self.tables is None:
            super().save(path)
        elif suffix in (".csv", ".xlsx"):
            write_list(path, plan_rows(self._roster, self.tables), PLAN)
        else:
            write_bytes(path, self._picture(suffix[1:]), PICTURE)

    def _repr_html_(self) -> str:
        from hdgmodel.render.charts import inline_svg

        if self.tables is None:
            return f"<p>{escape(plan_headline(self.to_dict(), self.game))}</p>"
        return f"<div>{inline_svg(self._picture('svg'))}</div>"
