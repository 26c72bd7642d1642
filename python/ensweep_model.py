"""Serves a NumPy model to EnSweep. Programs that ensweep starts can import this module without installing it."""

import hashlib
import os
import struct
import sys
from pathlib import Path
from typing import BinaryIO, Callable, Optional, Sequence

import numpy as np
from numpy.typing import ArrayLike

Function = Callable[[np.ndarray], ArrayLike]

PROTOCOL = 1
REQUEST = struct.Struct("<4sii")


def serve(
    step: Function,
    initial_state: ArrayLike,
    *,
    version: Optional[str] = None,
    observe: Optional[Function] = None,
    sites: Optional[Sequence[int]] = None,
) -> None:
    """Answers ensweep's requests until it has no more.

    step: advances an array of shape (members, n) by one time step, and returns the result.
    initial_state: n numbers, from which the truth is spun up.
    version: results are reused only while it stays the same. By default it is a hash of the main script.
    observe: the observation operator, from shape (members, n) to (members, p).
    sites: for local-ienkf-q, the variable (from 0) at which each of the p observed values lies.
    """
    if sys.stdin.isatty():
        sys.exit(f'This program is a model for ensweep. Pass it as --model NAME="python3 {sys.argv[0]}".')
    answers = _claim_stdout()
    state = np.asarray(initial_state, dtype="<f8")
    if state.ndim != 1:
        raise ValueError(f"initial_state has shape {state.shape}. Flatten it.")
    observed = np.size(observe(state[np.newaxis].copy())) if observe else 0
    places = np.asarray([-1] * observed if sites is None else sites, dtype="<i4")
    if places.shape != (observed,):
        raise ValueError(f"sites has shape {places.shape}, but observe gives {observed} values.")

    label = (_hash_of_script() if version is None else str(version)).encode()
    sizes = struct.pack("<4i", PROTOCOL, state.size, observed, len(label))
    _send(answers, b"ENSW", sizes, state.tobytes(), places.tobytes(), label)

    while header := sys.stdin.buffer.read(REQUEST.size):
        tag, members, steps = REQUEST.unpack(header)
        values = np.empty((members, state.size), dtype="<f8")
        sys.stdin.buffer.readinto(values)
        if tag == b"OBSV":
            values = _call(observe, values, observed)
        for _ in range(steps):
            values = _call(step, values, state.size)
        _send(answers, b"DATA", struct.pack("<i", values.size), values.tobytes())


def _call(function: Function, ensemble: np.ndarray, width: int) -> np.ndarray:
    result = np.asarray(function(ensemble), dtype="<f8")
    due = (len(ensemble), width)
    if result.shape != due and not (width == 1 and result.shape == due[:1]):
        raise ValueError(f"The model returned the wrong size: shape {result.shape}, where {due} was due.")
    return result.reshape(due)


def _send(answers: BinaryIO, *parts: bytes) -> None:
    answers.write(b"".join((*parts, b"OVER")))
    answers.flush()


def _claim_stdout() -> BinaryIO:
    """Keeps stdout for the protocol. From here on print, and libraries in C or Fortran, write to stderr."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return answers


def _hash_of_script() -> str:
    script = getattr(sys.modules["__main__"], "__file__", None)
    if script is None:
        raise ValueError("There is no script to take a version from. Pass version= to serve.")
    return hashlib.sha256(Path(script).read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:12]
