"""Tables for pdflatex, in ASCII and without any package."""

import re
import unicodedata

from hdgmodel.text import plain

from .summaries import Table

GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho ςvarsigma "
    "σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega"
)
MATH = {word[0]: word[1:] for word in GREEK.split()}
MATH |= {"≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "×": "times", "±": "pm", "·": "cdot", "∞": "infty"}
MATH |= {"→": "rightarrow", "←": "leftarrow", "∈": "in"}
COMMANDS = {"<": "textless", ">": "textgreater", "|": "textbar", "\\": "textbackslash"}
COMMANDS |= {"~": "textasciitilde", "^": "textasciicircum", "–": "textendash", "—": "textemdash", "…": "dots"}
COMMANDS |= {"‘": "textquoteleft", "’": "textquoteright", "“": "textquotedblleft", "”": "textquotedblright"}
COMMANDS |= {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i"}
SPELLINGS = {
    **{character: rf"\ensuremath{{\{name}}}" for character, name in MATH.items()},
    **{character: rf"\{name}{{}}" for character, name in COMMANDS.items()},
    **{character: "\\" + character for character in "&%$#_{}"},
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
    letter, accent = parts[0], parts[1:]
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
