"""Whatever stops a proof or a certificate, the verdict stands."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hdgmodel.errors import GaveUp, InputError, Interrupted, NotApplicable, OutOfMemory


@contextmanager
def noting_a_stop(record: dict[str, Any]) -> Iterator[None]:
    """Catches what ends the work early, and writes the reason into the record."""
    try:
        yield
    except (NotApplicable, InputError) as error:
        record["reason"] = str(error)
    except GaveUp as stop:
        record.update(reason=str(stop), stopped_by=stop.cause)
    except MemoryError:
        record.update(reason="out of memory", stopped_by=OutOfMemory.cause)
    except KeyboardInterrupt:
        record.update(reason=str(Interrupted()), stopped_by=Interrupted.cause)
