import os

import pytest
from hypothesis import HealthCheck, settings

from hdgmodel.cli.main import main
from hdgmodel.runtime.registry import SOLVERS

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    if not (os.environ.get("HDGMODEL_EACH_CASE") or os.environ.get("HDGMODEL_ALL_CASES")):
        for item in items:
            if item.get_closest_marker("slow"):
                item.add_marker(pytest.mark.skip(reason="HDGMODEL_EACH_CASE=1 runs it, as .ci/run does"))


@pytest.fixture(autouse=True)
def forget_registered_solvers():
    built_in = dict(SOLVERS)
    yield
    SOLVERS.clear()
    SOLVERS.update(built_in)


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
