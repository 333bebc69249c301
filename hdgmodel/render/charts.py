"""What all pictures share: colors and shapes that color-blind readers can tell apart, and text that stays text."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from hdgmodel.text import plain

# The palette of Okabe and Ito. Each color also has its own marker and hatching, so hue is never the only sign.
INKS = ("#D55E00", "#0072B2", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#F0E442", "#777777")
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "h")
HATCHES = ("", "//", "..", "xx", "\\\\", "++", "oo", "--")
STYLE = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "hdgmodel",
    "font.size": 9,
}
PRINT_STYLE = {
    "pdf.fonttype": 42,  # TrueType, since publishers reject Type 3 fonts.
    "font.size": 8,
    "legend.fontsize": 7.5,
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
}
METADATA = {
    "svg": {"Creator": "hdgmodel", "Date": None, "Type": None, "Format": None},
    "pdf": {"Creator": "hdgmodel", "CreationDate": None},
    "png": {"Software": "hdgmodel"},
}
"""A picture names its maker, since only our own pictures are replaced by new ones."""


def label(text: str, width: int = 28) -> str:
    text = plain(text)
    return text if len(text) <= width else text[: width - 1] + "…"


@contextmanager
def _drawn(draw: Callable[[Figure], None], style: dict[str, Any]) -> Iterator[Figure]:
    with matplotlib.rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure()
        draw(figure)
        yield figure


def _saved(figure: Figure, kind: str, **options: Any) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=130, facecolor="white", metadata=METADATA[kind], **options)
    return buffer.getvalue()


def render(draw: Callable[[Figure], None], kind: str) -> bytes:
    with _drawn(draw, STYLE) as figure:
        return _saved(figure, kind, bbox_inches="tight")


def render_for_print(draw: Callable[[Figure], None]) -> dict[str, bytes]:
    """The SVG and the PDF by their suffixes, at exactly the size that `draw` gives the figure."""
    with _drawn(draw, STYLE | PRINT_STYLE) as figure:
        return {f".{kind}": _saved(figure, kind) for kind in ("svg", "pdf")}


def inline_svg(svg: bytes) -> str:
    text = re.sub("<metadata>.*?</metadata>", "", svg.decode(), count=1, flags=re.DOTALL)
    return text[text.index("<svg") :]
