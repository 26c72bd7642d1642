"""Shows progress in a notebook, a terminal or a log."""

from __future__ import annotations

import html
import shutil
import sys
from typing import Any


class Display:
    """Shows nothing."""

    def show(self, fraction: float, text: str) -> None:
        pass

    def say(self, line: str) -> None:
        pass

    def end_line(self) -> None:
        pass

    def __enter__(self) -> Display:
        return self

    def __exit__(self, *_: object) -> None:
        self.end_line()


class Log(Display):
    """A line for each tenth of the work."""

    tenth = -1

    def show(self, fraction: float, text: str) -> None:
        if int(10 * fraction) != self.tenth:
            self.tenth = int(10 * fraction)
            self.say(text)

    def say(self, line: str) -> None:
        self.end_line()
        print(line, file=sys.stderr, flush=True)


class Terminal(Log):
    """One line, drawn over itself."""

    drawn = 0

    def show(self, fraction: float, text: str) -> None:
        line = f"[{'#' * int(24 * fraction):.<24}] {text}"[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self.drawn), end="", file=sys.stderr, flush=True)
        self.drawn = len(line)

    def end_line(self) -> None:
        if self.drawn:
            print(file=sys.stderr)
        self.drawn = 0


class Notebook(Display):
    """A bar in plain HTML, which needs no widgets."""

    handle: Any = None

    def show(self, fraction: float, text: str) -> None:
        from IPython.display import display

        bar = {"text/html": f'<progress value="{fraction}"></progress> {html.escape(text)}', "text/plain": text}
        if self.handle is None:
            self.handle = display(bar, raw=True, display_id=True)
        else:
            self.handle.update(bar, raw=True)

    def say(self, line: str) -> None:
        print(line, flush=True)


def choose_display(is_wanted: bool) -> Display:
    if not is_wanted:
        return Display()
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return Notebook()
    return Terminal() if sys.stderr.isatty() else Log()
