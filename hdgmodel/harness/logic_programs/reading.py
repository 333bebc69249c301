"""Reads a user's logic program, and refuses one that would not mean here what its author has in mind."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import NamedTuple

import clingo
from clingo.ast import AST, ASTType, ProgramBuilder, parse_string

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.fields import at
from hdgmodel.model.concepts import CONCEPTS, NASH, concepts_named

from .facts import GIVEN

OWN_TEXT = "<string>"  # What clingo calls the file.
PLACE = re.compile(rf"{OWN_TEXT}:(\d+):[\d:-]+ (?:error|info|note): ")
NOT_ASCII = re.compile(r"[^\x00-\x7f]")
STAND_IN = "`"  # Like those characters, it may stand only in strings and comments.
DECLARATION = re.compile(r"%\s*stabilities\s*:([^%]*)", re.IGNORECASE)

LEFT_OUT = {ASTType.ShowSignature, ASTType.ShowTerm, ASTType.ProjectAtom, ASTType.ProjectSignature, ASTType.Minimize}
"""These choose among the answer sets, or among their atoms. Every answer set counts here, by its atoms in/2."""


class Program(NamedTuple):
    statements: list[AST]
    stabilities: list[str]


class Messages(list[tuple[clingo.MessageCode, str]]):
    """A logger for clingo, which keeps each message as one line that names the lines of the program."""

    def __call__(self, code: clingo.MessageCode, text: str) -> None:
        self.append((code, " ".join(PLACE.sub(r"line \1: ", text).split())))

    def first(self, *codes: clingo.MessageCode) -> str | None:
        return next((text for code, text in self if code in codes), None)

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """clingo's exception only says that something failed. The cause is among the messages."""
        try:
            yield
        except RuntimeError as error:
            self(clingo.MessageCode.RuntimeError, str(error))
            raise InputError(self.first(clingo.MessageCode.RuntimeError)) from None


def control_for(statements: Sequence[AST], messages: Messages, arguments: Sequence[str] = ()) -> clingo.Control:
    control = clingo.Control(arguments, logger=messages, message_limit=1000)
    with ProgramBuilder(control) as builder:
        for statement in statements:
            builder.add(statement)
    return control


def _parse(text: str) -> list[AST]:
    # clingo ends the whole process if it has to quote a part of a character, so the first reading is in ASCII.
    messages = Messages()
    try:
        with messages.explaining_errors():
            parse_string(NOT_ASCII.sub(STAND_IN, text), lambda statement: None, logger=messages)
    except InputError as error:
        raise InputError(
            re.sub(f"{STAND_IN}+", "character; outside strings and comments, use ASCII", str(error))
        ) from None

    statements: list[AST] = []
    with messages.explaining_errors():
        parse_string(text, statements.append, logger=messages)
    return statements


def _line_of(statement: AST) -> str:
    return f"line {statement.location.begin.line}"


def _require_runnable(statement: AST) -> None:
    """Refuses what would silently be left out, or be mixed into the game."""
    if statement.location.begin.filename != OWN_TEXT:
        included = quoted(statement.location.begin.filename)
        raise InputError(f"#include: a plug-in is one file, so that bench sees each change; copy {included} into it")
    with at(_line_of(statement)):
        if statement.ast_type is ASTType.Program and (statement.name != "base" or statement.parameters):
            raise InputError("only the part `base` is grounded; remove this #program")
        if statement.ast_type in (ASTType.Script, ASTType.TheoryDefinition):
            raise InputError("scripts and theories are not run; write a Python plug-in for them")
        if statement.ast_type is ASTType.Rule and not statement.body:
            for fact in statement.unpool():
                _require_not_given(fact.head)


def _require_not_given(head: AST) -> None:
    if head.ast_type is not ASTType.Literal or head.atom.ast_type is not ASTType.SymbolicAtom:
        return
    atom = head.atom.symbol
    if atom.ast_type is ASTType.Function and GIVEN.get(atom.name) == len(atom.arguments):
        raise InputError(f"the facts {atom.name}/{len(atom.arguments)} come from the question; remove this one")


def _resembles_declaration(line: str) -> bool:
    """Whether a word like "stabilities" comes first, and a concept next."""
    words = re.findall(r"[\w-]+", line.lower().replace("_", "-"))
    if len(words) < 2 or not get_close_matches(words[0], ["stabilities", "stability"], cutoff=0.8):
        return False
    return bool(get_close_matches(words[1], CONCEPTS, cutoff=0.8)) or "move(" in line


def _stabilities(comments: list[AST]) -> list[str]:
    declarations = [(comment, found[1]) for comment in comments if (found := DECLARATION.match(comment.value))]
    if not declarations:
        # With the default, a program for another concept would answer as one for Nash stability.
        for comment in comments:
            if any(map(_resembles_declaration, comment.value.splitlines())):
                raise InputError(f"{_line_of(comment)}: declare the concepts as in `% stabilities: nash, individual`")
        return [NASH.name]

    comment, listed = declarations[-1]
    with at(_line_of(comment)):
        if len(declarations) > 1:
            raise InputError("a second line of stabilities; list them all in one")
        return [concept.name for name in listed.split(",") for concept in concepts_named(name)]


def read_program(text: str) -> Program:
    statements = _parse(text)
    for statement in statements:
        _require_runnable(statement)
    comments = [statement for statement in statements if statement.ast_type is ASTType.Comment]
    kept = [statement for statement in statements if statement.ast_type not in LEFT_OUT]

    # Grounding no part takes no time, and finds unsafe variables.
    messages = Messages()
    with messages.explaining_errors():
        control_for(kept, messages).ground([])
    return Program(kept, _stabilities(comments))
