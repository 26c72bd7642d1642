"""Labels and times, on a random walk: from means 10 and 20 with P = Q = R = I, the Kalman gain is 2/3."""

import datetime

import ensweep
import numpy as np
import pandas as pd
import pytest
import xarray as xr

MEMBERS = np.array([[9.0, 19], [11, 19], [9, 21], [11, 21], [10, 20]])
NAMED = pd.DataFrame(MEMBERS, columns=["a", "b"])
ROWS = np.array([[13.0, 23], [16, 26]])
DAYS = pd.to_datetime(["2024-02-26", "2024-03-02"])

# P is 2/3 + 5 after five more steps, so the second gain is 17/20.
AFTER_FIVE_STEPS = [12, 22, 15.4, 25.4]


@pytest.fixture
def assimilate(tmp_path):
    script = tmp_path / "walk.py"
    script.write_text("from ensweep_model import serve\nserve(lambda members: members, [0.0, 0.0])\n")

    def call(observations, ensemble=NAMED, filter=None, **keys):
        filter = filter or {"method": "etkf", "model": "walk", "q": 1, "obs_variance": 1, **keys}
        return ensweep.assimilate(filter, observations, ensemble, "out", models={"walk": script}, progress=False)

    return call


def analyses(result):
    return dict(zip(result.table["name"], result.table["analysis"].round(9)))


@pytest.mark.parametrize("labels", [[101, 202], ["12", "14"], [0, 1], [2, 1], [0.5, 1.5], ["höhe", "a, b"]])
def test_values_go_to_the_variable_of_their_label(assimilate, labels):
    result = assimilate(pd.DataFrame([[23.0, 13.0]], columns=labels[::-1]), pd.DataFrame(MEMBERS, columns=labels))

    assert analyses(result) == {str(labels[0]): 12, str(labels[1]): 22}


def test_tables_without_labels_go_by_position_though_their_first_row_counts(assimilate):
    result = assimilate(pd.DataFrame([[0, 1]], index=DAYS[:1]), MEMBERS.astype(int) - [9, 18])

    assert analyses(result) == {"x1": round(1 / 3, 9), "x2": round(4 / 3, 9)}


def cubes():
    members = xr.DataArray(MEMBERS.T, dims=["station", "member"], coords={"station": [101, 202]})
    observed = xr.DataArray(ROWS.T[::-1], coords={"station": [202, 101], "time": DAYS})
    yield pytest.param(observed, members, ["101", "202"], id="transposed arrays")
    yield pytest.param(observed.to_dataset("station"), members.to_dataset("station"), ["101", "202"], id="datasets")
    yield pytest.param(observed.to_series(), members, ["101", "202"], id="long series")
    along_cycles = observed.rename(time="cycle").assign_coords(cycle=[1, 2], when=("cycle", DAYS))
    yield pytest.param(along_cycles.to_dataset(name="level"), members, ["101", "202"], id="dates beside a dimension")
    grids = observed.expand_dims(depth=[5]), members.expand_dims(depth=[5], axis=2)
    yield pytest.param(*grids, ["5_101", "5_202"], id="grids")


@pytest.mark.parametrize(("observed", "members", "names"), list(cubes()))
def test_xarray_keeps_its_names_and_times(assimilate, observed, members, names):
    cube = assimilate(observed, members, time_step="1d").to_xarray()

    assert cube["variable"].values.tolist() == names
    assert cube["analysis"].values.ravel() == pytest.approx(AFTER_FIVE_STEPS)
    assert cube["time"].dtype.kind == "M"
    assert list(cube["time"].values) == list(DAYS)


def test_polars_keeps_its_names_and_times(assimilate):
    polars = pytest.importorskip("polars")
    observed = polars.DataFrame({"2": ROWS[:, 1], "when": DAYS.date.tolist(), "1": ROWS[:, 0]})

    table = assimilate(observed.lazy(), polars.DataFrame(MEMBERS, schema=["1", "2"]), time_step="1d").table

    assert table["name"].tolist() == ["1", "2", "1", "2"]
    assert table["analysis"].tolist() == pytest.approx(AFTER_FIVE_STEPS)
    assert table["time"].tolist()[::2] == list(DAYS)


MONTHS = pd.to_datetime(["2024-01-01", "2024-06-01"])
HOURS = pd.to_timedelta([1, 6], "h")
OVER_CLOCK_CHANGE = pd.to_datetime(["2024-03-30 22:00", "2024-03-31 03:00"])
INDEXES = {
    "named dates": (DAYS.rename("when"), "1d", DAYS),
    "date objects": (pd.Index(DAYS.date), "1d", DAYS),
    "text": (pd.Index(["2024-02-26", "2024-03-02"]), "1d", DAYS),
    "periods": (MONTHS.to_period("M"), "1month", MONTHS),
    "zoned": (OVER_CLOCK_CHANGE.tz_localize("UTC").tz_convert("Europe/Oslo"), "1h", OVER_CLOCK_CHANGE),
    "durations": (HOURS, "1h", HOURS),
    "reals": (pd.Index([0.25, 0.75]), 0.1, [0.25, 0.75]),
    "integers": (pd.Index([1, 2]), 0.2, [1, 2]),
    "named numbers": (pd.Index([7, 12], name="age"), 1, [7, 12]),
    "year and month": (pd.MultiIndex.from_tuples([(2024, 1), (2024, 6)], names=["year", "month"]), "1month", MONTHS),
    "unnamed parts": (pd.MultiIndex.from_tuples([(2024, 2, 26), (2024, 3, 2)]), "1d", DAYS),
    "date and hour": (pd.MultiIndex.from_product([DAYS[:1], [1, 6]], names=["date", "hour"]), "1h", DAYS[0] + HOURS),
}


@pytest.mark.parametrize(("index", "step", "times"), INDEXES.values(), ids=INDEXES)
def test_every_kind_of_index_gives_the_steps_between_rows_and_comes_back(assimilate, index, step, times):
    table = assimilate(pd.DataFrame(ROWS, index, ["a", "b"]), time_step=step).table

    assert table["analysis"].tolist() == pytest.approx(AFTER_FIVE_STEPS)
    assert table["time"].tolist()[::2] == list(times)


@pytest.mark.parametrize(
    ("calendar", "dates", "step"),
    [
        ("noleap", [(2024, 2, 26), (2024, 3, 3)], "1d"),
        ("360_day", [(2023, 2, 30), (2023, 3, 5)], "1d"),
        ("360_day", [(850, 1, 16), (850, 6, 16)], "1month"),
    ],
)
def test_steps_are_counted_in_a_models_own_calendar(assimilate, calendar, dates, step, tmp_path):
    cftime = pytest.importorskip("cftime")
    times = [cftime.datetime(*date, calendar=calendar) for date in dates]
    (tmp_path / "f.yaml").write_text(f"method: etkf\nmodel: walk\nq: 1\nobs_variance: 1\ntime_step: {step}\n")

    table = assimilate(xr.DataArray(ROWS, coords={"time": times, "name": ["a", "b"]}), filter="f.yaml").table

    assert table["analysis"].tolist() == pytest.approx(AFTER_FIVE_STEPS)
    assert [(time.year, time.month, time.day) for time in table["time"][::2]] == dates
    assert (table["time"].dtype.kind == "M") == ((2023, 2, 30) not in dates)


@pytest.mark.parametrize("name", ["age", None])
def test_index_of_uneven_numbers_is_the_time_though_the_filter_is_a_file(assimilate, name, tmp_path):
    (tmp_path / "f.yaml").write_text("method: etkf\nmodel: walk\nq: 1\nobs_variance: 1\ntime_step: 0.1  # time: none\n")

    table = assimilate(pd.DataFrame([*ROWS, ROWS[1]], pd.Index([0.25, 0.75, 0.85], name=name)), filter="f.yaml").table

    assert table["analysis"].tolist()[:4] == pytest.approx(AFTER_FIVE_STEPS)


def test_row_numbers_give_way_to_a_column_of_dates(assimilate):
    observed = pd.DataFrame({"b": ROWS[:, 1], "a": ROWS[:, 0], "date": DAYS}, index=[3, 4])

    assert assimilate(observed, time_step="1d").table["analysis"].tolist() == pytest.approx(AFTER_FIVE_STEPS)


def test_dates_of_a_file_come_back_as_datetime64(assimilate, tmp_path):
    (tmp_path / "y.csv").write_text("date,a,b\n26.2.2024,13,23\n")

    assert assimilate("y.csv").table["time"].tolist() == [datetime.datetime(2024, 2, 26)] * 2


R = np.array([[1, 0.5], [0.5, 4]])


@pytest.mark.parametrize(
    ("given", "matrix"),
    [
        (R, R),
        (R.tolist(), R),
        (np.diag([1, 4]), np.diag([1, 4])),
        (np.array([1, 4]), np.diag([1, 4])),
        (pd.Series({1: 4, 2: 1}), np.diag([1, 4])),
        (pd.DataFrame(R[::-1, ::-1], [1, 2], [1, 2]), R),
    ],
)
def test_errors_may_be_an_array_by_position_or_by_label(assimilate, given, matrix):
    result = assimilate(pd.DataFrame(ROWS[:1], columns=[2, 1]), NAMED.set_axis([2, 1], axis=1), obs_variance=given)

    kalman = [10, 20] + 2 * np.linalg.solve(2 * np.eye(2) + matrix, [3, 3])
    assert result.table["analysis"].tolist() == pytest.approx(kalman)


def test_model_error_may_be_a_labelled_array(assimilate):
    result = assimilate(ROWS[:1], noise=pd.DataFrame(R[::-1, ::-1], ["b", "a"], ["b", "a"]))

    P = np.eye(2) + R
    assert result.table["analysis"].tolist() == pytest.approx([10, 20] + P @ np.linalg.solve(P + np.eye(2), [3, 3]))


@pytest.mark.parametrize(
    ("observed", "keys", "message"),
    [
        (pd.DataFrame({"a": [1, np.inf]}), {}, "^observations: row 2: column 1 holds"),
        (ROWS, {"obs_variance": np.ones((2, 3))}, r"'obs_variance' has shape \(2, 3\)"),
        (ROWS[:0], {}, r"observations: the table has shape \(0, 2\)"),
    ],
)
def test_refusal_names_the_argument_and_no_temporary_file(assimilate, observed, keys, message):
    with pytest.raises(ensweep.BadInputError, match=message):
        assimilate(observed, **keys)


def test_variable_that_lies_nowhere_takes_every_observation(tmp_path):
    script = tmp_path / "model.py"
    script.write_text("from ensweep_model import serve\nserve(abs, [0] * 3, coordinates=[0, 100, float('nan')])\n")
    filter = {"method": "letkf", "model": "mine", "q": 0, "obs_variance": 1, "localization": 2}
    members = [[9] * 3, [10] * 3, [11] * 3]

    result = ensweep.assimilate(filter, [[11, 12, np.nan]], members, "out", models={"mine": script})

    # With P = R = 1, a near observation has the weight 1/2, and each of two has 1/3.
    assert result.table["analysis"].tolist() == pytest.approx([10.5, 11, 11])


def test_text_of_the_command_is_whole_in_any_locale(monkeypatch):
    monkeypatch.setenv("LC_ALL", "de_DE.ISO-8859-1")

    with pytest.raises(ensweep.BadInputError, match="höhe水"):
        ensweep.plan({"grid": {"method": "etkf", "höhe水": 1}})
