"""What all pictures share: colors and shapes that color-blind readers can tell apart, and text that stays text."""

import io
import re
import warnings
from collections.abc import Callable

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
METADATA = {
    "svg": {"Creator": "hdgmodel", "Date": None, "Type": None, "Format": None},
    "png": {"Software": "hdgmodel"},
}
"""A picture names its maker, since only our own pictures are replaced by new ones."""


def label(text: str, width: int = 28) -> str:
    text = plain(text)
    return text if len(text) <= width else text[: width - 1] + "…"


def render(draw: Callable[[Figure], None], kind: str) -> bytes:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure()
        buffer = io.BytesIO()
        draw(figure)
        figure.savefig(buffer, format=kind, dpi=130, bbox_inches="tight", facecolor="white", metadata=METADATA[kind])
    return buffer.getvalue()


def inline_svg(svg: bytes) -> str:
    text = re.sub("<metadata>.*?</metadata>", "", svg.decode(), count=1, flags=re.DOTALL)
    return text[text.index("<svg") :]
