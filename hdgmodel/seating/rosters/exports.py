"""Leaves out the rows that survey tools and gradebooks put among the people, and says which."""

import re
import warnings
from dataclasses import replace
from itertools import pairwise, zip_longest

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.lookalikes import skeleton
from hdgmodel.formats.sheets.headers import Table, first_and_last_name, folded, joined_name, tidy
from hdgmodel.formats.sheets.tables import Row
from hdgmodel.text import listed

# Skeletons of what Qualtrics has in both of its first rows.
QUALTRICS_TITLE = re.compile("responseid|(start|end|recorded)date|ipaddress|recipient(lastname|firstname|email)")
QUESTION = re.compile(r"\S+ \S+ .*(\?|- selected choice)|(your )?(full |first |last )?name\W*")
SURVEYMONKEY_IDS = {"respondentid", "collectorid"}
TRIAL_RESPONSES = {"status": ("survey preview", "survey test"), "distributionchannel": ("preview", "test")}
TEST_STUDENT = ("student, test", "test student")
GRADEBOOK_LABEL = re.compile(
    r"(points possible|possible points|max(imum|\.)? (points|score|marks?)|manual posting|class average):?"
)
# These could be answers as well, so they count only in the place of a name.
SUMMARY_LABEL = re.compile(r"(points|out of|weight|(grand )?totals?|(overall )?average|median):?")
NAME_TITLE = re.compile("name|student|mail|^id$")
UNTITLED = re.compile(r"(unnamed\d+)?")  # pandas makes up such titles.
MOST_ROWS_NAMED = 10
FEW_ROWS = 3


def _first_filled(row: Row) -> tuple[int, str]:
    return next(((column, cell.strip()) for column, cell in enumerate(row.cells) if cell.strip()), (0, ""))


def _has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _is_surveymonkey_header(keys: list[str], row: Row) -> bool:
    """Its second row has the kinds of the questions and their choices, and nothing under the ids."""
    has_id = any(key in SURVEYMONKEY_IDS and tidy(cell) for key, cell in zip(keys, row.cells))
    has_choices = any(
        tidy(cell) and UNTITLED.fullmatch(key) for key, cell in zip_longest(keys, row.cells, fillvalue="")
    )
    has_kind = "Response" in row.cells and tidy(row.cells[0]) in ("", "Response")
    is_export = has_kind or (has_choices and bool(SURVEYMONKEY_IDS.intersection(keys)))
    return "Open-Ended Response" in row.cells or (is_export and not has_id)


def _is_qualtrics_header(keys: list[str], row: Row) -> bool:
    """The row has one of the titles again, or that which V1, V2, ... stand for."""
    titles = zip(keys, map(skeleton, row.cells))
    return any(QUALTRICS_TITLE.fullmatch(cell) and re.fullmatch(rf"{cell}|v\d+", key) for key, cell in titles)


def _header_rows(keys: list[str], rows: list[Row]) -> int:
    """Counts the first rows that go on with the header."""
    for count, row in enumerate(rows[:2], 1):
        if any(cell.startswith('{"ImportId"') for cell in row.cells):
            return count
    return int(_is_qualtrics_header(keys, rows[0]) or _is_surveymonkey_header(keys, rows[0]))


def _with_choices(titles: list[str], choices: list[str], rows: list[Row]) -> list[str]:
    """SurveyMonkey titles only the first column of a question, and names the choices in the next row.

    This gathers the ticked boxes in that first column, and returns a title for every column.
    """
    titles = titles + [""] * (len(choices) - len(titles))
    for row in rows:
        row.cells.extend([""] * (len(titles) - len(row.cells)))
    starts = [column for column, title in enumerate(titles) if not UNTITLED.fullmatch(skeleton(title))]
    for start, stop in pairwise([*starts, len(titles)]):
        columns = [column for column in range(start, stop) if tidy(choices[column])]
        if len(columns) < 2:
            continue
        question = titles[start]
        boxes = [column for column in columns if not folded(choices[column]).startswith("other")]
        # A ticked box holds the text or the number of its choice.
        are_boxes = all(
            folded(row.cells[column]) in ("", folded(choices[column]), str(column - start + 1))
            for row in rows
            for column in boxes
        )
        if are_boxes:
            for row in rows:
                row.cells[start] = "; ".join(choices[column] for column in columns if tidy(row.cells[column]))
        for column in columns:
            if column > start or not (are_boxes or choices[start] == "Response"):
                titles[column] = f"{question} - {choices[column]}"
    return titles


def _is_gradebook_row(keys: list[str], row: Row) -> bool:
    """Tells whether the row is about the assignments or the class."""
    column, label = _first_filled(row)
    if GRADEBOOK_LABEL.fullmatch(label.lower()):
        return True
    is_name = column < len(keys) and NAME_TITLE.search(keys[column])
    return bool(is_name and SUMMARY_LABEL.fullmatch(label.lower())) and sum(map(_has_letters, row.cells)) == 1


def _trials(table: Table, keys: list[str], rows: list[Row]) -> dict[int, str]:
    """Returns, by row, the text that marks the test student of Canvas or a preview of Qualtrics."""
    marks: dict[tuple[int, ...], tuple[str, ...]] = {}
    for column, key in enumerate(keys):
        if NAME_TITLE.search(key):
            marks[column,] = TEST_STUDENT
        elif key in TRIAL_RESPONSES and any(map(QUALTRICS_TITLE.fullmatch, keys)):
            marks[column,] = TRIAL_RESPONSES[key]
    if pair := first_and_last_name(table.header):
        marks[tuple(map(table.header.index, pair))] = TEST_STUDENT
    texts = ((row.number, columns, joined_name(row.cells, columns)) for row in rows for columns in marks)
    return {number: text for number, columns, text in texts if text.lower() in marks[columns]}


def only_people(table: Table) -> Table:
    rows = table.take_rows()
    keys = [skeleton(title) for title in table.titles]
    titles = table.titles
    count = _header_rows(keys, rows)
    if count and _is_surveymonkey_header(keys, rows[0]):
        titles = _with_choices(titles, rows[0].cells, rows[1:])
    extras = rows[:count] + [row for row in rows if _is_gradebook_row(keys, row)]

    # Gradebooks have a row of dates or of hidden grades above that of the points.
    for row, following in pairwise(rows[:FEW_ROWS]):
        if _first_filled(row)[1].lower() in ("muted", "date", "due date") and _is_gradebook_row(keys, following):
            extras.append(row)

    # If the questions are taken for the header, the short titles of Qualtrics stand above it.
    extras += [row for row in table.above if _is_qualtrics_header(keys, row)]
    left_out = {row.number: _first_filled(row)[1] for row in extras} | _trials(table, keys, rows)
    if left_out:
        named = [f"row {number} ({quoted(left_out[number])})" for number in sorted(left_out)[:MOST_ROWS_NAMED]]
        warnings.warn(f"left out, since they are not people: {listed(named, len(left_out), ', ')}", stacklevel=2)
    above = [row for row in table.above if row.number not in left_out]
    return replace(table, titles=titles, above=above, below=(row for row in rows if row.number not in left_out))


def refuse_doubtful_rows(table: Table, rows: list[Row], trait_columns: list[int]) -> None:
    """Refuses a row above the header that may be a person, and a first row below it that may be none."""
    answers = {(column, folded(row.cells[column])) for row in rows for column in trait_columns} if table.above else ()
    for number, cells in table.above:
        filled = [(column, folded(cell)) for column, cell in enumerate(cells) if folded(cell)]
        fits = len(filled) >= len(table.titles) or any(cell in answers for cell in filled)
        if len(filled) > 1 and fits and not filled[0][1].endswith(":"):
            raise InputError(
                f"row {number} stands above the header; if it is a person, move it below, and if not, delete it"
            )

    first, *others = rows

    def is_words_over_numbers(column: int) -> bool:
        cell = first.cells[column]
        is_words = len(cell.split()) > 1 and _has_letters(cell) and not any(map(str.isdigit, cell))
        return is_words and len(others) >= FEW_ROWS and all(row.cells[column][:1].isdigit() for row in others)

    # One odd cell may be a remark, unless it is an answer that counts.
    questions = [column for column, cell in enumerate(first.cells) if QUESTION.fullmatch(folded(cell))]
    odd = {*questions, *filter(is_words_over_numbers, range(len(table.titles)))}
    if (len(odd) > 1 or set(questions) & set(trait_columns)) and not table.repeats_header(first):
        raise InputError(
            f"row {first.number} looks like a second header; if it is one, delete it, "
            "and if it is a person, move it further down"
        )
