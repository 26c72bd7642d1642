"""Lays the table best out along the parameters that tell its cells apart."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    import xarray as xr

# Those of release 0.2.0. A later table names its scores in its metadata.
OUTCOMES = ["rmse", "rmse_se", "spread", "crps", "lost", "seeds", "diverged_attempts", "cell_id"]


def cube_of(best: pd.DataFrame, runs: pd.DataFrame, scores: list[str]) -> xr.Dataset:
    outcomes = [*OUTCOMES, *scores, "run_id", "note", "latest"]
    # A cell without a label, or without scores, is a cell of its own.
    best = best.fillna({name: "" for name in ("label", "scores") if name in best and best[name].notna().any()})
    parameters = [name for name in best.columns if name not in outcomes and best[name].notna().any()]
    tuned = [name for name in parameters if (runs.groupby("cell_id")[name].nunique() > 1).any()]

    # A column that follows from earlier ones, as assumed_q does from q, adds no dimension.
    dimensions = [name for name in parameters if name not in tuned]
    for name in dimensions[:0:-1]:
        if not best.duplicated([other for other in dimensions if other != name]).any():
            dimensions.remove(name)

    shared = [name for name in parameters if name not in dimensions + tuned and best[name].nunique(dropna=False) == 1]
    table = best[[name for name in best.columns if name in outcomes + parameters and name not in shared]]
    for name in dimensions:
        table = _spread_along(table, name)
    cube = table.set_index(dimensions).sort_index().to_xarray()
    return cube.assign_attrs({name: _attribute(best[name].tolist()[0]) for name in shared})


def _spread_along(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """A cell that the parameter does not apply to holds for each of its values."""
    applies = table[name].notna()
    values = table.loc[applies, [name]].drop_duplicates()
    return pd.concat([table[applies], table[~applies].drop(columns=name).merge(values, how="cross")])


def _attribute(value: object) -> object:
    """NetCDF has no booleans."""
    return int(value) if isinstance(value, bool) else value
