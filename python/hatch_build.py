"""Puts the self-contained program for this machine into the wheel."""

from __future__ import annotations

import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The oldest systems on which .NET and the program's native libraries run.
SYSTEMS = {"linux": "manylinux_2_28", "darwin": "macosx_14_0", "win32": "win"}


class ProgramHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        dotnet = shutil.which("dotnet")
        if dotnet is None:
            raise RuntimeError("Building ensweep needs the .NET 10 SDK on the PATH. Install that, or a built wheel.")

        self.scratch = tempfile.TemporaryDirectory(prefix="ensweep-wheel-")
        build, program = Path(self.scratch.name, "build"), Path(self.scratch.name, "program")
        publish = [dotnet, "publish", "src/EnSweep.Cli", "--use-current-runtime", "--self-contained"]
        publish += ["--artifacts-path", str(build), "--output", str(program), "-p:RunAnalyzers=false", "-maxCpuCount:1"]
        subprocess.run(publish, cwd=self.root, check=True)

        build_data["force_include"][str(program)] = "ensweep_program/bin"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{SYSTEMS[sys.platform]}_{platform.machine().lower()}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
