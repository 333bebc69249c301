"""Runs the verifier's tests on its mutants: python experiments/mutation.py [--only FILE] (extra `mutation`)

It prints each survivor that results/harmless-mutants.yaml does not explain, and each entry there that is no survivor.
The exit status is 1 if there is any. A mutant exists only in the memory of a forked process; no file is changed.
"""

import argparse
import gc
import os
import resource
import signal
import sys
import time
import warnings
from collections import Counter, defaultdict
from pathlib import Path

import pytest
import yaml
from mutants import Mutant, mutants_of

ROOT = Path(__file__).resolve().parents[1]
VERIFIER = ROOT / "hdgmodel/verifier"
RECORD = ROOT / "experiments/results/harmless-mutants.yaml"
# Each module imports only those before it. It meets the tests that have one of its words in their file or name.
# Those tests must cache nothing that comes from the verifier, since a mutant would not replace it.
WORDS = {
    "steps": ["test_verifier_limits"],
    "kinds": ["test_verifier_limits", "table", "test_the_cases", "test_prune[large]", "weight_or_modulus"],
    "branch": ["test_verifier_limits", "test_against_plain_rules", "overflows"],
    "stack": ["test_verifier_limits", "test_stack"],
    "checking": ["test_verifier_limits", "test_forgeries"],
}
MODULES = list(WORDS)
TEST_FILES = ["test_against_plain_rules.py", "test_forgeries.py", "test_verifier_limits.py", "test_stack.py"]
SPARE_MEMORY = 2**30


def install(mutant: Mutant, code: dict, importers: list[dict]) -> None:
    """Runs the mutated module and those that import it again, and gives their new contents to all who took the old."""
    for name in MODULES[MODULES.index(mutant.module) :]:
        contents = vars(sys.modules[f"hdgmodel.verifier.{name}"])
        old = {key: contents.pop(key) for key in list(contents) if not key.startswith("__")}
        exec(mutant.source if name == mutant.module else code[name], contents)
        for importer in importers:
            for key in old.keys() & importer.keys():
                if importer[key] is old[key]:
                    importer[key] = contents[key]


def is_for(test: pytest.Item, module: str) -> bool:
    return any(word in test.nodeid for word in WORDS[module])


class Mutating:
    """A plugin of pytest. It collects the tests once, and then forks for each mutant."""

    def __init__(self, mutants: list[Mutant], harmless: set[str]) -> None:
        self.mutants = mutants
        self.harmless = harmless
        self.survivors: set[str] = set()
        self.is_finished = False
        self.is_child = False
        self.code = {name: compile((VERIFIER / f"{name}.py").read_text(), name, "exec") for name in MODULES}
        self.seconds: dict[pytest.Item, float] = {}
        self.called: dict[pytest.Item, set[tuple[str, str]]] = defaultdict(set)
        self.kills: dict[tuple[str, str], Counter[pytest.Item]] = defaultdict(Counter)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo) -> None:
        if self.is_child and call.excinfo:
            os._exit(1)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        modules = {mutant.module for mutant in self.mutants}
        for test in session.items:
            if any(is_for(test, module) for module in modules):
                self.measure(test)
        if session.testsfailed or not self.seconds:
            return True
        users = {test.module for test in session.items} | {sys.modules["hdgmodel.tasks.certificate"]}
        self.importers = [vars(module) for module in users]
        gc.freeze()
        # If installing alone made a test fail, every mutant would seem to be killed.
        for module in modules:
            if not self.survives(Mutant("unchanged", module, "", 0, (VERIFIER / f"{module}.py").read_text())):
                pytest.exit(f"the tests fail on a mutant of {module} that changes nothing", 1)
        for mutant in self.mutants:
            if self.survives(mutant):
                self.survivors.add(mutant.name)
                if mutant.name not in self.harmless:
                    print(f"survives: {mutant.name}", flush=True)
        self.is_finished = True
        return True

    def measure(self, test: pytest.Item) -> None:
        """The first run fills the test's caches, and the second shows its time and which functions it calls."""
        folder = str(VERIFIER)

        def note(frame, event, argument) -> None:
            if frame.f_code.co_filename.startswith(folder):
                self.called[test].add((os.path.basename(frame.f_code.co_filename), frame.f_code.co_name))

        test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
        began = time.process_time()
        sys.settrace(note)
        test.ihook.pytest_runtest_protocol(item=test, nextitem=None)
        sys.settrace(None)
        self.seconds[test] = time.process_time() - began

    def survives(self, mutant: Mutant) -> bool:
        """Tests that killed mutants of the same function go first, and then the quickest."""
        place = (f"{mutant.module}.py", mutant.function)
        tests = [test for test in self.seconds if is_for(test, mutant.module)]
        tests = [test for test in tests if not mutant.function or place in self.called[test]]
        tests.sort(key=lambda test: self.seconds[test] / (self.kills[place][test] + 0.05))
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            try:
                self.run_in_child(mutant, tests, writing)
                os._exit(0)
            finally:
                os._exit(1)
        os.close(writing)
        with open(reading, "rb") as pipe:
            started = len(pipe.read())
        _, status = os.waitpid(child, 0)
        if status and started:
            self.kills[place][tests[started - 1]] += 1
        return status == 0

    def run_in_child(self, mutant: Mutant, tests: list[pytest.Item], pipe: int) -> None:
        """A mutant that runs on or fills the memory is killed too. The timer counts only this process's own time."""
        self.is_child = True
        warnings.simplefilter("ignore")
        in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (in_use + SPARE_MEMORY, in_use + SPARE_MEMORY))
        signal.setitimer(signal.ITIMER_PROF, 0.5)
        install(mutant, self.code, self.importers)
        for test in tests:
            os.write(pipe, b".")
            signal.setitimer(signal.ITIMER_PROF, 0.5 + 5 * self.seconds[test])
            test.ihook.pytest_runtest_protocol(item=test, nextitem=None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", type=Path, metavar="FILE", help="run only the mutants that this earlier output names")
    parser.add_argument("--module", choices=MODULES, action="append", help="run only the mutants of this module")
    arguments = parser.parse_args()
    if {path.stem for path in VERIFIER.glob("*.py")} != {"__init__", *MODULES}:
        sys.exit("MODULES does not list the files of the verifier")
    mutants = [mutant for name in arguments.module or MODULES for mutant in mutants_of(VERIFIER / f"{name}.py")]
    harmless = {name for group in yaml.safe_load(RECORD.read_text()) for name in group["mutants"]}
    if arguments.only:
        named = {line.partition(": ")[2] for line in arguments.only.read_text().splitlines()}
        mutants = [mutant for mutant in mutants if mutant.name in named]
    if arguments.only or arguments.module:
        harmless &= {mutant.name for mutant in mutants}

    run = Mutating(mutants, harmless)
    options = ["-qq", "--capture=no", "--assert=plain", "-p", "no:cacheprovider", "-p", "no:hypothesispytest"]
    pytest.main([*options, *(str(ROOT / "tests/verifier" / name) for name in TEST_FILES)], plugins=[Silent(), run])
    if not run.is_finished:
        sys.exit("the run did not finish; the tests must pass without a mutant")
    for name in sorted(harmless - run.survivors):
        print(f"recorded, but no survivor: {name}")
    killed, unexplained = len(mutants) - len(run.survivors), len(run.survivors - harmless)
    print(
        f"{len(mutants)} mutants, {killed} killed, {len(run.survivors & harmless)} harmless, {unexplained} unexplained"
    )
    return int(run.survivors != harmless)


class Silent:
    """A plugin of pytest that prints no dot for a test that passes."""

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: pytest.TestReport) -> tuple[str, str, str] | None:
        return ("", "", "") if report.passed else None


if __name__ == "__main__":
    sys.exit(main())
