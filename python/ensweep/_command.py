"""Calls the command, and turns what it says into progress, warnings and exceptions."""

from __future__ import annotations

import json
import os
import re
import subprocess
import tempfile
import warnings
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import ensweep_program

from ._progress import Display, choose_display

BAD_INPUT, INTERRUPTED = 2, 130


class EnSweepError(RuntimeError):
    """The command failed. What it had computed is kept."""


class BadInputError(EnSweepError, ValueError):
    """The command refused its input."""


class EnSweepWarning(UserWarning):
    """Something may not be as you meant it."""


@dataclass(frozen=True)
class Reply:
    output: str
    sweep: str
    """The name of the sweep whose progress was told, if any."""


def call(words: Sequence[str], stdin: str = "", progress: bool = False, hidden: str = "") -> Reply:
    """hidden: a temporary folder, which is left out of the paths in what the command says."""
    # Files, unlike pipes, cannot fill up while we listen to stderr.
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output, choose_display(progress) as display:
        given.write(stdin.encode())
        given.seek(0)
        listener = _Listener(display, hidden)
        with subprocess.Popen(
            [ensweep_program.path(), *words],
            stdin=given,
            stdout=output,
            stderr=subprocess.PIPE,
            env={**os.environ, "ENSWEEP_MESSAGES": "json"},
        ) as process:
            assert process.stderr is not None
            try:
                listener.listen(process.stderr)
            except BaseException:
                # The command saves its checkpoints on SIGTERM. A second Ctrl-C does not wait for that.
                process.terminate()
                try:
                    listener.listen(process.stderr)
                    process.wait()
                finally:
                    process.kill()
                raise

        if process.returncode == INTERRUPTED:
            raise KeyboardInterrupt
        if process.returncode != 0:
            message = listener.error or "\n".join(listener.remarks) or f"ensweep ended with code {process.returncode}."
            raise (BadInputError if process.returncode == BAD_INPUT else EnSweepError)(message)
        output.seek(0)
        return Reply(output.read().decode(errors="replace").replace(hidden, ""), listener.sweep)


def warn(message: str) -> None:
    warnings.warn(_without_line(message), EnSweepWarning, stacklevel=2)


class _Listener:
    def __init__(self, display: Display, hidden: str) -> None:
        self.display = display
        self.hidden = hidden
        self.sweep = self.error = ""
        self.remarks: deque[str] = deque(maxlen=50)

    def listen(self, stderr: Iterable[bytes]) -> None:
        for line in (raw.decode(errors="replace").replace(self.hidden, "").rstrip() for raw in stderr):
            if line.startswith('{"progress":'):
                reading = json.loads(line)
                self.sweep = reading["sweep"]
                self.display.show(reading["progress"], reading["text"])
            elif line.startswith('{"error":'):
                self.error = _without_line(json.loads(line)["error"].replace(self.hidden, ""))
            elif line.startswith("warning: "):
                self.display.end_line()
                warn(line.removeprefix("warning: "))
            else:
                self.remarks.append(line)
                self.display.say(line)


def _without_line(message: str) -> str:
    """A dict has no lines."""
    return re.sub(r"^(sweep|filter):1: ", "", message)
