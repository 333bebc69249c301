"""Calls networkx's parsers. This is the only place that imports it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.text import plain


@contextmanager
def networkx_reading(format_name: str) -> Iterator[Any]:
    """Gives the module, and turns what it raises into an `InputError`."""
    import networkx

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern ports and types, which are not read.
            yield networkx
    except MemoryError:
        raise
    except Exception as error:  # A damaged file raises KeyError, TypeError and more.
        raise InputError(f"not readable as {format_name}: {plain(str(error)[:200])}") from None
