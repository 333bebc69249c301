"""What all pictures share: colors and shapes that color-blind readers can tell apart, and text that stays text."""

import io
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


def label(text: str, width: int = 28) -> str:
    text = plain(text)
    return text if len(text) <= width else text[: width - 1] + "…"


def render(draw: Callable[[Figure], None], kind: str) -> bytes:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure()
        buffer = io.BytesIO()
        draw(figure)
        metadata = {"Date": None, "Creator": None, "Type": None, "Format": None} if kind == "svg" else None
        figure.savefig(buffer, format=kind, dpi=130, bbox_inches="tight", facecolor="white", metadata=metadata)
    return buffer.getvalue()


def inline_svg(svg: bytes) -> str:
    text = svg.decode()
    return text[text.index("<svg") :]
