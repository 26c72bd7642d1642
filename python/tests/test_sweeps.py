import os
import signal
import subprocess
import sys
from pathlib import Path

import ensweep
import numpy as np
import pytest

TINY = {"cycles": 20, "spinup": 0, "grid": {"method": "etkf", "inflation": 1.1}}


def test_dict_takes_numpy_ranges_and_files_of_the_working_directory():
    np.savetxt("noise.csv", np.eye(40), delimiter=",")
    grid = {"method": "letkf", "T": range(1, 3), "q": np.array([1e-5]), "m": np.int64(10), "localization": np.inf}

    results = ensweep.run({**TINY, "grid": {**grid, "noise": Path("noise.csv"), "inflation": (1.1,)}}, cycles=30)

    assert results.folder == Path("results/sweep").absolute()
    columns = ["T", "q", "m", "localization", "noise", "cycles"]
    assert results.runs[columns].values.tolist() == [[T, 1e-5, 10, np.inf, "noise.csv", 30] for T in (1, 2)]


def test_plan_counts_a_built_in_sweep_and_a_file():
    Path("-mine.yaml").write_text("name: mine\ngrid: {method: etkf, T: [1, 2], inflation: [1, 1.1, 1.2]}")

    built_in, file = ensweep.plan("fig1"), ensweep.plan(Path("-mine.yaml"), cycles=100)

    assert (built_in.name, built_in.runs, built_in.cells) == ("fig1", 750, 50)
    assert (file.name, file.runs, file.cells) == ("mine", 6, 2)
    assert built_in.core_hours > file.core_hours > 0


@pytest.mark.parametrize(
    ("sweep", "options", "message"),
    [
        ({"grid": {"method": "etkf", "inflaton": 1}}, {}, "^unknown key 'inflaton'. Did you mean 'inflation'"),
        ("quik", {}, "Did you mean 'quick'"),
        ("quick", {"threads": 0}, "--threads cannot be 0"),
        ("quick", {"thread": 2}, "Did you mean '--threads'"),
    ],
)
def test_bad_input_raises_the_commands_message_and_writes_nothing(sweep, options, message):
    with pytest.raises(ensweep.BadInputError, match=message):
        ensweep.run(sweep, **options)
    assert os.listdir() == []


def test_warning_of_the_command_is_a_python_warning():
    with pytest.warns(ensweep.EnSweepWarning, match="^'lag' applies to no run"):
        ensweep.plan({**TINY, "grid": {"method": "etkf", "lag": 2}})


def test_failed_run_raises_with_the_users_own_error():
    script = Path("my model's.py")
    script.write_text("from ensweep_model import serve\nserve(lambda x: {}['höhe'], [1.0, 2.0])\n")

    with pytest.raises(ensweep.EnSweepError, match="(?s)1 of the runs failed.*KeyError: 'höhe'"):
        ensweep.run({**TINY, "grid": {**TINY["grid"], "model": "mine"}}, models={"mine": script}, progress=False)


def test_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)

    ensweep.run(TINY)

    assert f"\r[{'#' * 24}] sweep: 100%, 1 of 1 runs" in capsys.readouterr().err


def test_notebook_gets_one_bar_that_it_updates_and_shows_figures():
    from nbclient import NotebookClient
    from nbformat.v4 import new_code_cell, new_notebook

    cell = new_code_cell(f"import ensweep\nensweep.run({TINY}).figures['rmse-method']")

    outputs = NotebookClient(new_notebook(cells=[cell])).execute().cells[0].outputs

    bars = [output.data["text/html"] for output in outputs if output.output_type == "display_data"]
    assert bars == ['<progress value="1"></progress> sweep: 100%, 1 of 1 runs']
    assert "image/png" in outputs[-1].data


@pytest.mark.skipif(os.name == "nt", reason="Needs POSIX signals.")
@pytest.mark.parametrize("interrupt", ["kill", "killpg"])
def test_ctrl_c_stops_the_command_and_frees_the_folder(interrupt):
    script = f"""
import ensweep, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ensweep.run({TINY}, "out", cycles=100_000_000)
except KeyboardInterrupt:
    print(len(ensweep.run({TINY}, "out").runs))
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], start_new_session=True, **pipes) as python:
        assert "0%" in python.stderr.readline()
        getattr(os, interrupt)(python.pid, signal.SIGINT)
        output, errors = python.communicate()

    assert "Interrupted. The work so far is in out" in errors
    assert (python.returncode, output) == (0, "1\n")


def test_dict_holds_equations_with_case_sensitive_names_and_infinite_bounds():
    pair = {
        "parameters": {"k": np.float64(1)},
        "rates": {"x": "-k * X", "X": "min(x, 2)"},
        "initial": {"x": 1, "X": 0},
        "bounds": {"x": (-np.inf, 5), "X": (-5, np.inf)},
        "dt": 0.1,
    }
    sweep = {**TINY, "models": {"pair": pair}, "grid": {**TINY["grid"], "model": "pair", "params": {"k": [1, 2]}}}

    runs = ensweep.run(sweep).runs

    assert runs[["n", "dt", "param_k", "status"]].values.tolist() == [[2, 0.1, k, "completed"] for k in (1, 2)]
    with pytest.raises(ensweep.BadInputError, match="unknown name 'kk'"):
        ensweep.plan({**sweep, "models": {"pair": {**pair, "let": {"a": "kk"}}}})
    with pytest.raises(TypeError, match="belong in the sweep"):
        ensweep.run(TINY, models={"pair": pair})


def test_an_estimate_is_swept_and_its_scores_are_variables():
    estimate = {"forcing": {"guess": np.array([7.0, 8.5]), "spread": 0}}
    grid = {"method": "etkf", "n": 8, "inflation": 1, "estimate": estimate}

    cube = ensweep.run({"cycles": 5, "spinup": 0, "grid": grid}, "out").to_xarray()

    assert cube["forcing_error"].sel(forcing_guess=[7, 8.5]).values.ravel() == pytest.approx([1, 0.5])
