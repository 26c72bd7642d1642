"""`dotnet test` runs these, with ENSWEEP_PROGRAM set to its build."""

import ensweep
import pytest


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def sweep():
    grid = {"method": ["etkf", "letkf"], "q": [0.01, 0.02], "localization": [2, 4], "inflation": [1.05, 1.2]}
    return {"name": "trial", "cycles": 200, "spinup": 50, "grid": grid}


@pytest.fixture(scope="session")
def results(sweep, tmp_path_factory):
    return ensweep.run(sweep, tmp_path_factory.mktemp("results") / "q=0.5 it's", progress=False)
