"""Compares ensemble Kalman filters in sweeps of twin experiments. A thin layer over the command `ensweep`."""

from ._assimilate import Analysis, assimilate
from ._cluster import Cluster
from ._command import BadInputError, EnSweepError, EnSweepWarning
from ._results import Figure, Replay, Results, open
from ._sweeps import Plan, plan, run

__all__ = [
    "Analysis",
    "BadInputError",
    "Cluster",
    "EnSweepError",
    "EnSweepWarning",
    "Figure",
    "Plan",
    "Replay",
    "Results",
    "assimilate",
    "open",
    "plan",
    "run",
]
