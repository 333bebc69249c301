"""The examples in the manual run, and print what the manual shows."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support import EXAMPLES, ROOT

import hdgmodel
from hdgmodel.cli.main import COMMANDS
from hdgmodel.harness.families.catalog import FAMILIES
from hdgmodel.model.concepts import CONCEPTS, Concept, concepts_of, needs_more_than_vetoes
from hdgmodel.model.votes import Conditions
from hdgmodel.runtime.registry import SOLVERS

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").rglob("*.md"))]
FOLDERS = [".ci", "docs", "encodings", "examples", "experiments", "hdgmodel", "tests"]
NOT_IN_THE_CHECKOUT = {"plots/", "rc2.py"}  # A folder of a report, and a program of PySAT.
BLOCK = re.compile(r"^```(\w+)([^\n]*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
FAMILIES_OF_CONCEPTS = [family for family in Concept.__subclasses__() if family.__module__ == Concept.__module__]
FURTHER_CONDITIONS = {Conditions.VETOES: "none", Conditions.ONE_SIDED: "one-sided", Conditions.ANY: "all"}


def in_words(names):
    """Concepts as the table of solvers has them: by their families, if they are whole families."""
    names = [name for name in names if not needs_more_than_vetoes(CONCEPTS[name])]  # Those have their own column.
    if set(names) == {one.name for one in concepts_of(*FAMILIES_OF_CONCEPTS)}:
        return "all"
    families = [family for family in FAMILIES_OF_CONCEPTS if {one.name for one in concepts_of(family)} <= set(names)]
    if set(names) == {one.name for one in concepts_of(*families)}:
        return ", ".join(family.__name__.lower() for family in families)
    return ", ".join(names)


def run_transcript(transcript):
    """`...` in the shown output stands for any text."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for step in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        run = subprocess.run(command, shell=True, capture_output=True, text=True, env=environment)
        assert run.returncode in (0, 1), run.stderr
        pattern = ".*".join(re.escape(part.strip()) for part in shown.split("..."))
        assert re.fullmatch(pattern, run.stdout.strip(), re.DOTALL), (command, run.stdout)


def pages_with_examples():
    """Each command starts a process. The quick run takes the README, and the pages without any."""
    for page in PAGES:
        text = page.read_text()
        is_slow = page.name != "README.md" and text.count("\n$ ") > 0
        if BLOCK.search(text):
            yield pytest.param(page, id=page.name, marks=[pytest.mark.slow] if is_slow else [])


@pytest.mark.parametrize("page", list(pages_with_examples()))
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for language, mark, text in BLOCK.findall(page.read_text()):
        if "file=" in mark:
            Path(mark.partition("file=")[2]).write_text(text)
        elif "game" in mark:
            assert hdgmodel.Game.from_dict(yaml.safe_load(text)).size > 0
        elif language == "python":
            exec(text, {})
        elif language == "console":
            run_transcript(text)


def test_the_table_of_solvers_is_the_registry():
    for solver in hdgmodel.list_solvers():
        cells = [
            solver["method"],
            solver["takes"],
            in_words(solver["stabilities"]),
            FURTHER_CONDITIONS[max(support.conditions for support in SOLVERS[solver["name"]].supports)],
            ", ".join(solver["tasks"]),
        ]
        assert f"| `{solver['name']}` | {' | '.join(cells)} |" in (ROOT / "docs/manual/solvers.md").read_text()


@pytest.mark.parametrize(("page", "names"), [("commands", COMMANDS), ("harness", FAMILIES)])
def test_nothing_public_is_left_out(page, names):
    assert [name for name in names if f"`{name}" not in (ROOT / f"docs/manual/{page}.md").read_text()] == []


def test_the_reference_has_every_public_name():
    named = re.findall(r"^\.\. auto\w+:: (?:hdgmodel\.)?(\w+)", (ROOT / "docs/manual/api.md").read_text(), re.MULTILINE)
    assert sorted([*named, "NO_OUTCOME"]) == sorted(hdgmodel.__all__)


@pytest.mark.parametrize("name", [*(name for name in hdgmodel.__all__ if name.islower()), "Game"])
def test_the_examples_in_docstrings(name, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    public, runner = getattr(hdgmodel, name), doctest.DocTestRunner(verbose=False)
    names = {"hdgmodel": hdgmodel} | (vars(public) if inspect.ismodule(public) else {})
    for test in doctest.DocTestFinder().find(public, globs=names):
        runner.run(test)
    assert runner.tries and not runner.failures


def anchors(page):
    """The names by which Markdown links to the page's headings."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, path, anchor))
    assert broken == []


def paths_in_the_checkout():
    """Each begins with a slash, and a folder ends with one."""
    for folder in FOLDERS:
        for path in (ROOT / folder).rglob("*"):
            if path.is_file() and "__pycache__" not in path.parts:
                relative = path.relative_to(ROOT)
                yield f"/{relative}"
                # A folder counts only by its files, since a renamed one may linger with its cache.
                yield from (f"/{parent}/" for parent in relative.parents)


def paths_named(text):
    """Whatever begins with a folder of the checkout, and source files and folders in backticks."""
    from_the_top = re.findall(rf"(?<![\w/.-])(?:{'|'.join(map(re.escape, FOLDERS))})/[\w/.-]*[\w/]", text)
    in_backticks = re.findall(r"`([\w/.-]+(?:\.py|\.lp|\w/))`", text)
    return {path for path in from_the_top + in_backticks if "NAME" not in path} - NOT_IN_THE_CHECKOUT


def test_every_path_in_the_manual_exists():
    # A page may leave out the first folders of a path.
    existing = set(paths_in_the_checkout())
    missing = [
        (page.name, named)
        for page in PAGES
        for named in sorted(paths_named(page.read_text()))
        if not any(path.endswith((f"/{named}", f"/{named}/")) for path in existing)
    ]
    assert missing == []


def test_the_readme_and_the_index_list_every_page():
    readme, index = (ROOT / "README.md").read_text(), (ROOT / "docs/index.md").read_text().splitlines()
    names = [str(page.relative_to(ROOT / "docs").with_suffix("")) for page in (ROOT / "docs").glob("*/**/*.md")]
    assert [name for name in names if name not in index or f"(docs/{name}.md" not in readme] == []


def test_no_page_has_a_name_that_sphinx_keeps_for_itself():
    # Sphinx writes its own page over such a one, without a warning.
    assert [page.name for page in PAGES if page.stem in ("search", "genindex", "modindex")] == []
