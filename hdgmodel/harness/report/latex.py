"""Tables for pdflatex, in ASCII and without any package."""

import re
import unicodedata

from pylatexenc.latexencode import unicode_to_latex

from hdgmodel.text import plain

from .summaries import Table

# Only these are left to pylatexenc. Elsewhere it needs packages (ą, ≮), or spells two letters alike (ű and ú).
SYMBOLS = "&%$#_{}\\~^–—‘’“”ßæÆœŒøØłŁı≤≥≠≈±∞∈αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΦΨΩ"
MATH = {"×": "times", "·": "cdot", "→": "rightarrow", "←": "leftarrow"}
COMMANDS = {"<": "textless", ">": "textgreater", "|": "textbar", "…": "dots"}
SPELLINGS = {
    **{symbol: unicode_to_latex(symbol, replacement_latex_protection="braces-after-macro") for symbol in SYMBOLS},
    **{character: rf"\ensuremath{{\{name}}}" for character, name in MATH.items()},
    **{character: rf"\{name}{{}}" for character, name in COMMANDS.items()},
    # At the start of a row, the line break before it would take these two as its arguments.
    "[": "{[}",
    "*": "{*}",
    # The default text font has curly quotes in their places.
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
}
ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING DOT BELOW}": "d",
    "\N{COMBINING CEDILLA}": "c",
}
TABLES_BETWEEN_BREAKS = 15
LIGATURE_START = re.compile(r"(?<!\\)([-'])(?=\1)")


def _spelled(character: str) -> str:
    """What the default fonts lack is shown as its code point, so that different names stay different."""
    if character in SPELLINGS:
        return SPELLINGS[character]
    if character.isascii():
        return character
    parts = unicodedata.normalize("NFD", character)
    letter = parts[0]
    accent = parts[1:]
    if letter.isascii() and letter.isalpha() and accent in ACCENTS:
        is_dot_in_the_way = letter == "i" and ACCENTS[accent] not in "cd"
        return "\\" + ACCENTS[accent] + (r"{\i}" if is_dot_in_the_way else f"{{{letter}}}")
    return f"{{[}}U+{ord(character):04X}]"


def latex_text(value: object) -> str:
    spelled = "".join(map(_spelled, unicodedata.normalize("NFC", plain(str(value)))))
    return LIGATURE_START.sub(r"\1{}", spelled)


def _table(title: str, table: Table) -> str:
    titles, *rows = (" & ".join(map(latex_text, cells)) + r" \\" for cells in [table.titles, *table.rows])
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{{{latex_text(title)}: {latex_text(table.caption)}}}",
        r"\smallskip\footnotesize",
        r"\makebox[\linewidth]{%",  # A wide table then spreads into both margins.
        rf"\begin{{tabular}}{{l{'r' * (len(table.titles) - 1)}}}",
        r"\hline",
        titles,
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def latex_tables(titled: list[tuple[str, Table]]) -> str:
    parts = []
    for position, (title, table) in enumerate(titled):
        # LaTeX fails once too many floats wait for a page.
        if position > 0 and position % TABLES_BETWEEN_BREAKS == 0:
            parts.append("\\clearpage\n")
        parts.append(_table(title, table))
    return "\n".join(parts)
