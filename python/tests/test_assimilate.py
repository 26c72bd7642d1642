import ensweep
import numpy as np
import pandas as pd
import pytest

FILTER = {"method": "etkf", "model": "lorenz63", "dt": 0.01, "q": 0, "obs_variance": 0.5}
MEMBERS = np.random.default_rng(1).normal(size=(10, 3)) + [1, 2, 20]
OBSERVED = np.random.default_rng(2).normal(size=(6, 3)) + [1, 2, 20]


def test_frames_are_matched_by_name_and_keep_their_dates_and_bits():
    dates = pd.date_range("2024-03-01", periods=6, freq="6h")
    observations = pd.DataFrame({"z": OBSERVED[:, 2], "x": [np.nan, *OBSERVED[1:, 0]]}, index=dates)

    cube = ensweep.assimilate(FILTER, observations, pd.DataFrame(MEMBERS, columns=list("xyz")), "out").to_xarray()

    assert dict(cube.sizes) == {"cycle": 6, "variable": 3}
    assert list(pd.to_datetime(cube["time"].values)) == list(dates)
    for name in "xz":
        np.testing.assert_array_equal(cube["observation"].sel(variable=name), observations[name])


def test_going_on_from_an_analysis_has_the_bits_of_one_call():
    whole = ensweep.assimilate(FILTER, OBSERVED, MEMBERS, "whole")

    rest = ensweep.assimilate(FILTER, OBSERVED[4:], ensweep.assimilate(FILTER, OBSERVED[:4], MEMBERS, "a"), "b")

    assert rest.table["analysis"].tolist() == whole.table["analysis"].tolist()[12:]
    assert set(rest.figures) == {"analysis", "innovations"}


def test_bad_filter_raises_the_commands_message():
    with pytest.raises(ensweep.BadInputError, match="^'T' has 2 values, and a filter takes one"):
        ensweep.assimilate({**FILTER, "T": [1, 2]}, OBSERVED, MEMBERS, "out")


def test_equations_in_a_dict_name_the_variables_of_an_array():
    decay = {"next": {"prey": "prey / 2", "hunters": "hunters"}, "initial": {"prey": 1, "hunters": 1}}
    settings = {"method": "etkf", "q": 0, "models": {"decay": decay}, "model": "decay"}

    table = ensweep.assimilate(settings, pd.DataFrame({"hunters": [2.0]}), MEMBERS[:, :2], "out").table

    assert table["name"].tolist() == ["prey", "hunters"]
    np.testing.assert_allclose(table["forecast"], MEMBERS[:, :2].mean(axis=0) * [0.5, 1])
    np.testing.assert_array_equal(table["observation"], [np.nan, 2])


def test_an_estimated_parameter_has_rows_and_a_figure_and_goes_on():
    estimating = {**FILTER, "estimate": {"rho": {"guess": 25, "spread": 2, "walk": 0.1}}}
    whole = ensweep.assimilate(estimating, OBSERVED, MEMBERS, "whole")

    rest = ensweep.assimilate(estimating, OBSERVED[4:], ensweep.assimilate(estimating, OBSERVED[:4], MEMBERS, "a"), "b")

    assert rest.to_xarray()["variable"].values.tolist() == ["x1", "x2", "x3", "rho"]
    assert rest.table["analysis"].tolist() == whole.table["analysis"].tolist()[16:]
    assert "estimate-rho" in rest.figures
