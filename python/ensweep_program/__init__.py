"""The program that the wheel carries. It stands apart from ensweep, so that the command does not wait for pandas."""

import os
import subprocess
import sys
from pathlib import Path


def path() -> str:
    """ENSWEEP_PROGRAM if that is set, and else the wheel's own."""
    carried = Path(__file__).parent / "bin" / ("ensweep.exe" if os.name == "nt" else "ensweep")
    program = os.environ.get("ENSWEEP_PROGRAM") or str(carried)
    if not os.path.isfile(program):
        raise FileNotFoundError(f"There is no program {program}. Install the wheel, or set ENSWEEP_PROGRAM to a build.")
    return program


def main() -> None:
    """The command `ensweep`."""
    command = [path(), *sys.argv[1:]]
    if os.name == "nt":  # Its exec would give the prompt back at once.
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
