"""The cells of arrays and data frames, each with the precision that it was stored in."""

from typing import Any


def _holds_narrow_floats(array: Any) -> bool:
    """As a Python float, the `float32` 0.1 would be 0.10000000149011612."""
    return bool(array.dtype.kind == "f" and array.dtype.itemsize < 8)


def array_rows(values: Any) -> list[Any]:
    """Returns the rows of whatever numpy takes for a matrix."""
    import numpy

    array = numpy.asarray(values)
    return list(array) if _holds_narrow_floats(array) else array.tolist()


def _column_cells(column: Any) -> list[Any]:
    array = column.to_numpy()
    # The array will not do for other columns: it holds floats if one whole number is missing.
    return list(array) if _holds_narrow_floats(array) else column.to_list()


def frame_rows(frame: Any) -> list[list[Any]]:
    """Returns the rows of a DataFrame. Its own `to_numpy` would cast all columns to one type."""
    if hasattr(frame, "iloc"):
        columns = [frame.iloc[:, position] for position in range(len(frame.columns))]
    else:
        columns = [frame[title] for title in frame.columns]
    return [list(row) for row in zip(*map(_column_cells, columns))]
