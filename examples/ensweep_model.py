"""Stands in for python/ensweep_model.py, for scripts that import it from this folder."""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

# A copy of this folder has no python/ beside it, but ensweep puts its own on the path.
here = Path(__file__).resolve().parent
folders = [str(here.parent / "python"), *(folder for folder in sys.path if Path(folder).resolve() != here)]
found = PathFinder.find_spec("ensweep_model", folders)
spec = found and spec_from_file_location(__name__, found.origin)
if spec is None or spec.loader is None:
    raise ImportError("This file only stands in for python/ensweep_model.py. Copy that one in its place.")
sys.modules[__name__] = module_from_spec(spec)
spec.loader.exec_module(sys.modules[__name__])
