"""Filters the user's own observations."""

from __future__ import annotations

import os
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Union

import pandas as pd
from numpy.typing import ArrayLike

from ._arguments import Location, Programs, Source, flags, program_flags, word_and_input
from ._command import call
from ._results import Figure, figures_in, read_table

if TYPE_CHECKING:
    import xarray as xr

Table = Union[Location, pd.DataFrame, ArrayLike]


@dataclass(frozen=True)
class Analysis:
    """What assimilate wrote. Pass it as the ensemble of another call to go on."""

    folder: Path
    summary: str

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each cycle and variable."""
        return read_table(self.folder / "analysis.parquet")

    @property
    def figures(self) -> dict[str, Figure]:
        return figures_in(self.folder)

    def to_xarray(self) -> xr.Dataset:
        """The table along the dimensions cycle and variable, with the times and the names as coordinates."""
        table = self.table.drop(columns=["time_text", "time_number"])
        cube = table.drop(columns=["time", "name"]).set_index(["cycle", "variable"]).to_xarray()
        times, names = table.drop_duplicates("cycle")["time"], table.drop_duplicates("variable")["name"]
        cube = cube.assign_coords(variable=names.to_numpy())
        return cube if times.isna().all() else cube.assign_coords(time=("cycle", times.to_numpy()))


def assimilate(
    filter: Source,
    observations: Table,
    ensemble: Table | Analysis,
    out: Location,
    *,
    models: Programs = None,
    methods: Programs = None,
    progress: bool = True,
    **options: object,
) -> Analysis:
    """Filters observations from a first ensemble.

    filter: a dict with the keys of a filter file, or a file.
    observations: a file, a DataFrame or an array, with a row for each time. NaN is a missing value.
    ensemble: likewise, with a row for each member; or an earlier Analysis.
    The other arguments are those of run.
    """
    source, text = word_and_input(filter)
    members = ensemble.folder / "ensemble.csv" if isinstance(ensemble, Analysis) else ensemble
    with tempfile.TemporaryDirectory(prefix="ensweep-") as scratch:
        files = flags(
            observations=_as_file(observations, Path(scratch, "observations.csv")),
            ensemble=_as_file(members, Path(scratch, "ensemble.csv")),
        )
        words = ["assimilate", source, *files, *program_flags(models, methods), *flags(out=out, **options)]
        return Analysis(Path(out).absolute(), call(words, text, progress).output.rstrip())


def _as_file(table: Table, file: Path) -> Location:
    """An index with a name or of dates becomes a column, and numbered columns get no header."""
    if isinstance(table, (str, os.PathLike)):
        return table
    frame = pd.DataFrame(table)  # type: ignore[arg-type]
    has_names = not pd.api.types.is_integer_dtype(frame.columns)
    if isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None:
        frame = frame.rename_axis("time")
    frame.to_csv(file, index=any(frame.index.names), header=has_names, na_rep="NaN")
    return file
