import os
from collections import defaultdict
from random import Random

import pytest
from hypothesis import HealthCheck, settings
from support import IS_THOROUGH

from hdgmodel.cli.main import main
from hdgmodel.harness.families.catalog import REGISTERED
from hdgmodel.runtime.registry import SOLVERS

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Hundreds of processes would compile the package again.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    """The quick run skips the slow tests, and runs a sampled test with a third of its parameters."""
    if IS_THOROUGH:
        return
    sampled = defaultdict(list)
    for item in items:
        if item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.skip(reason="HDGMODEL_EACH_CASE=1 runs it, as .ci/run does"))
        elif item.get_closest_marker("sampled"):
            sampled[item.nodeid.partition("[")[0]].append(item)

    # Each test has its own draw, so that every solver is left with some.
    left_out = [item for name, cases in sampled.items() for item in Random(name).sample(cases, 2 * len(cases) // 3)]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture(autouse=True)
def forget_registered_solvers_and_families():
    built_in = dict(SOLVERS)
    yield
    SOLVERS.clear()
    SOLVERS.update(built_in)
    REGISTERED.clear()


@pytest.fixture
def no_opening(monkeypatch):
    monkeypatch.setattr("hdgmodel.runtime.plans._opening", lambda *arguments: [])


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in a scratch folder, and gives its exit status, output and error output."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as exit_:
            status = exit_.code
        return status, *capsys.readouterr()

    return run
