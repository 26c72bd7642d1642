"""Serves a NumPy model or method to EnSweep. Programs that ensweep starts can import it without installing it."""

import hashlib
import inspect
import io
import os
import site
import struct
import sys
import sysconfig
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from modulefinder import ModuleFinder
from numbers import Integral, Real
from pathlib import Path
from typing import Any, BinaryIO, Callable, Dict, Mapping, Optional, Sequence, Tuple

import numpy as np
from numpy.typing import ArrayLike

Function = Callable[..., ArrayLike]
Parameters = Mapping[str, float]

PROTOCOL = 2
REQUEST = struct.Struct("<4sii")
CYCLE = struct.Struct("<iQd")


def serve(
    step: Function,
    initial_state: ArrayLike,
    *,
    version: Optional[str] = None,
    observe: Optional[Function] = None,
    sites: Optional[Sequence[int]] = None,
    parameters: Optional[Parameters] = None,
    coordinates: Optional[ArrayLike] = None,
    periods: Optional[ArrayLike] = None,
    observation_coordinates: Optional[ArrayLike] = None,
    scales: Optional[ArrayLike] = None,
    bounds: Optional[ArrayLike] = None,
) -> None:
    """Answers ensweep's requests until it has no more.

    step: advances an array of shape (members, n) by one time step, and returns the result.
    initial_state: n numbers, from which the truth is spun up.
    version: results are reused only while it stays the same. By default it is a hash of the main script, its
        arguments and the modules of your own that it imports.
    observe: the observation operator, from shape (members, n) to (members, p).
    sites: for the local methods, the variable (from 0) at which each of the p observed values lies.
    parameters: numbers that a sweep may vary, with their defaults. step gets all by name; observe, those it names.
        One that is estimated comes as an array with a value for each member, if the function can take that.
    coordinates: where the variables lie, in shape (n,) or (n, d) with d up to 3. All NaN is nowhere.
    periods: for each dimension, the length at which it wraps round, or 0.
    observation_coordinates: where the observed values lie, if not at their sites.
    scales: the typical size of each variable.
    bounds: a pair (lower, upper) for all variables, or one pair for each, with np.inf or -np.inf for no bound. The
        truth and the members are kept inside them, and so is every state that step and observe get from ensweep.
    """
    _connect("model")
    defaults = parameters or {}
    state = np.asarray(initial_state, dtype="<f8")
    if state.ndim != 1:
        raise ValueError(f"initial_state has shape {state.shape}. Flatten it.")
    sections = _declare(defaults) + (b"EACH" if defaults else b"")
    observed = np.size(_with_those_it_names(observe, defaults)(state[np.newaxis].copy())) if observe else 0
    places = np.asarray([-1] * observed if sites is None else sites, dtype="<i4")
    if places.shape != (observed,):
        raise ValueError(f"sites has shape {places.shape}, but observe gives {observed} values.")
    if coordinates is not None:
        sections += _locate(coordinates, periods, observation_coordinates, state.size, observed or state.size)
    elif periods is not None or observation_coordinates is not None:
        raise ValueError("periods and observation_coordinates need coordinates. Pass those too.")
    if scales is not None:
        sections += b"SCAL" + _shaped("scales", scales, state.size).tobytes()
    if bounds is not None:
        sections += _bound(bounds, state.size)
    label = _label(version)
    sizes = struct.pack("<4i", PROTOCOL, state.size, observed, len(label))
    _send(b"ENSW", sizes, state.tobytes(), places.tobytes(), label, sections)

    advance = _Caller(lambda chosen: partial(step, **chosen), state.size)
    measure = _Caller(partial(_with_those_it_names, observe), observed) if observe else None
    estimated: Dict[str, np.ndarray] = {}
    while header := _receive(REQUEST.size):
        tag, members, number = REQUEST.unpack(header)
        if tag == b"EACH":
            estimated[list(defaults)[number]] = _read(members)
            continue
        chosen = _read_parameters(defaults)
        values = _read(members, state.size)
        if tag == b"OBSV" and measure:
            values = measure(values, chosen, estimated)
        for _ in range(number):
            values = advance(values, chosen, estimated)
        estimated.clear()
        _send(b"DATA", struct.pack("<i", values.size), values.tobytes())


class _Caller:
    """Calls step or observe, where each member may have its own value of some parameters.

    Whether a function needs those values as a column, needs them flat, or can take only one number cannot be seen from
    outside, and the wrong shape may broadcast without an error. So each shape is tried once against single members.
    """

    def __init__(self, bind: Callable[[Mapping[str, Any]], Function], width: int) -> None:
        self._bind, self._width = bind, width
        self._shapes: Dict[Tuple[object, ...], Optional[Tuple[int, ...]]] = {}

    def __call__(self, ensemble: np.ndarray, chosen: Parameters, estimated: Mapping[str, np.ndarray]) -> np.ndarray:
        if not estimated:
            return _call(self._bind(chosen), ensemble, self._width)

        def together(shape: Tuple[int, ...]) -> np.ndarray:
            arrays = {name: values.reshape(shape).copy() for name, values in estimated.items()}
            return _call(self._bind({**chosen, **arrays}), ensemble.copy(), self._width)

        def alone(member: int) -> np.ndarray:
            numbers = {name: float(values[member]) for name, values in estimated.items()}
            return _call(self._bind({**chosen, **numbers}), ensemble[[member]], self._width)

        case = (len(ensemble), *estimated)
        if shape := self._shapes.get(case):
            return together(shape)
        expected = np.concatenate([alone(member) for member in range(len(ensemble))])
        if case in self._shapes or not np.isfinite(expected).all():
            return expected
        for shape in ((-1, 1), (-1,)):
            with suppress(Exception):
                result = together(shape)
                if (np.abs(result - expected) <= 1e-12 * np.abs(expected).max(axis=0)).all():
                    # Members with equal values agree under any shape, and so prove nothing for later ones.
                    if all(np.ptp(values) > 1e-9 * np.abs(values).max() for values in estimated.values()):
                        self._shapes[case] = shape
                    return result
        self._shapes[case] = None
        return expected


class System:
    """What a method may ask in one cycle. Observations that are missing are left out of observe and R.

    present: for each of H's p values, whether it was observed.
    """

    def __init__(self, q: np.ndarray, r: np.ndarray, present: np.ndarray) -> None:
        self._q, self._r = q, r
        self.present = present
        self.has_blown_up = False

    @cached_property
    def Q(self) -> np.ndarray:
        """The covariance of the model error of one cycle, in shape (n, n)."""
        return np.diag(self._q) if self._q.ndim == 1 else self._q

    @cached_property
    def R(self) -> np.ndarray:
        """The covariance of the observations' errors."""
        return np.diag(self.R_variances) if self._r.ndim == 1 else self._r[np.ix_(self.present, self.present)]

    @property
    def Q_variances(self) -> np.ndarray:
        """The diagonal of Q, which costs no n by n matrix."""
        return self._q if self._q.ndim == 1 else self._q.diagonal()

    @property
    def R_variances(self) -> np.ndarray:
        """The diagonal of R."""
        return np.asarray((self._r if self._r.ndim == 1 else self._r.diagonal())[self.present])

    def advance(self, ensemble: ArrayLike) -> np.ndarray:
        """Any number of members, or one state, after the model steps of one cycle and without model error."""
        result = self._ask(b"STEP", ensemble, len(self._q))
        if result.size and not np.abs(result).max() < 1e6 * (1 + np.abs(ensemble).max()):
            self.has_blown_up = True
        return result

    def observe(self, ensemble: ArrayLike) -> np.ndarray:
        """H of any number of members, or of one state."""
        return self._ask(b"OBSV", ensemble, len(self._r))[..., self.present]

    def _ask(self, tag: bytes, ensemble: ArrayLike, width: int) -> np.ndarray:
        states, n = np.asarray(ensemble, dtype="<f8"), len(self._q)
        if states.shape[-1:] != (n,):
            raise ValueError(f"The ensemble has shape {states.shape}. Give a row of {n} variables for each member.")
        if states.size:
            _send(tag, struct.pack("<2i", states.size // n, states.size), states.tobytes())
            if _receive(4) != b"DATA":
                sys.exit("ensweep has gone.")
        return _read(*states.shape[:-1], width)


def serve_method(cycle: Function, *, version: Optional[str] = None, parameters: Optional[Parameters] = None) -> None:
    """Does the cycles that ensweep asks for, until it has no more.

    cycle: called as cycle(ensemble, observations, system, rng, **parameters). It takes the last analysis, in shape
        (members, n), and returns the next. It must keep nothing between calls, and draw only from rng.
    version: as for serve.
    parameters: numbers that a sweep may vary, with their defaults.
    """
    _connect("method")
    defaults = parameters or {}
    label = _label(version)
    _send(b"ENSM", struct.pack("<2i", PROTOCOL, len(label)), label, _declare(defaults))

    while tag := _receive(4):
        if tag == b"COVS":
            q, r = _read_covariance(), _read_covariance()
            continue
        members, seed, noise_scale = CYCLE.unpack(_receive(CYCLE.size))
        chosen = _read_parameters(defaults)
        ensemble, observations = _read(members, len(q)), _read(len(r))
        system = System(noise_scale * q, r, ~np.isnan(observations))
        try:
            result = cycle(ensemble, observations[system.present], system, np.random.default_rng(seed), **chosen)
        except (ArithmeticError, ValueError, np.linalg.LinAlgError):
            # A factorisation that fails on what a model made of a wild ensemble is a divergence, and no mistake.
            if not system.has_blown_up:
                raise
            result = np.full((members, len(q)), np.nan)
        analysis = _shaped("What the method returned", result, members, len(q))
        _send(b"DATA", struct.pack("<i", analysis.size), analysis.tobytes())


def _call(function: Function, ensemble: np.ndarray, width: int) -> np.ndarray:
    result = np.asarray(function(ensemble), dtype="<f8")
    due = (len(ensemble), width)
    if result.shape != due and not (width == 1 and result.shape == due[:1]):
        raise ValueError(f"The model returned the wrong size: shape {result.shape}, where {due} was due.")
    return result.reshape(due)


def _with_those_it_names(function: Function, values: Parameters) -> Function:
    try:
        named = inspect.signature(function).parameters if values else None
    except ValueError:  # a compiled function
        named = None
    if named is None:
        return function
    takes_any = any(each.kind == each.VAR_KEYWORD for each in named.values())
    return partial(function, **{name: value for name, value in values.items() if takes_any or name in named})


def _shaped(what: str, values: ArrayLike, *due: int) -> np.ndarray:
    array = np.asarray(values, dtype="<f8")
    if array.shape != due:
        raise ValueError(f"{what} has the wrong size: shape {array.shape}, where {due} was due.")
    return array


def _declare(defaults: Parameters) -> bytes:
    section = b"PARM" + struct.pack("<i", len(defaults))
    for name, default in defaults.items():
        if not isinstance(default, (Real, np.bool_)):
            raise TypeError(f"The parameter {name} has the default {default!r}. Give one number; a sweep lists more.")
        section += struct.pack("<i", len(name.encode())) + name.encode() + struct.pack("<d", default)
    return section


def _locate(
    variables: ArrayLike, periods: Optional[ArrayLike], observations: Optional[ArrayLike], n: int, p: int
) -> bytes:
    def rows(what: str, points: ArrayLike, count: int) -> bytes:
        return _shaped(what, np.reshape(points, (-1, 1)) if np.ndim(points) == 1 else points, count, d).tobytes()

    d = np.shape(variables)[-1] if np.ndim(variables) > 1 else 1
    places = rows("coordinates", variables, n)
    if observations is not None:
        places += rows("observation_coordinates", observations, p)
    lengths = _shaped("periods", np.zeros(d) if periods is None else np.atleast_1d(periods), d)
    return b"COOR" + struct.pack("<2i", d, 0 if observations is None else p) + lengths.tobytes() + places


def _bound(bounds: ArrayLike, n: int) -> bytes:
    pairs = _shaped("bounds", np.tile(bounds, (n, 1)) if np.shape(bounds) == (2,) else bounds, n, 2)
    if np.isnan(pairs).any():
        raise ValueError("bounds holds None or NaN. Write np.inf or -np.inf where there is no bound.")
    return b"BNDS" + pairs.T.tobytes()


def _read(*shape: int) -> np.ndarray:
    values = np.empty(shape, dtype="<f8")
    if values.size:
        _pipes()[0].readinto(values)  # type: ignore[attr-defined]
    return values


def _read_covariance() -> np.ndarray:
    size, count = struct.unpack("<2i", _receive(8))
    return _read(size) if count == size else _read(size, size)


def _read_parameters(defaults: Parameters) -> Dict[str, float]:
    """A whole value has the type of its default, so that it can count or switch."""
    chosen = dict(zip(defaults, _read(len(defaults)).tolist()))
    for name, default in defaults.items():
        if isinstance(default, (Integral, np.bool_)) and chosen[name].is_integer():
            chosen[name] = bool(chosen[name]) if isinstance(default, (bool, np.bool_)) else int(chosen[name])
    return chosen


def _receive(size: int) -> bytes:
    return _pipes()[0].read(size)


def _send(*parts: bytes) -> None:
    answers = _pipes()[1]
    answers.write(b"".join((*parts, b"OVER")))
    answers.flush()


def _connect(role: str) -> None:
    if sys.stdin.isatty():
        sys.exit(f'This program is a {role} for ensweep. Pass it as --{role} NAME="python3 {sys.argv[0]}".')
    _pipes()


@lru_cache(maxsize=None)
def _pipes() -> Tuple[BinaryIO, BinaryIO]:
    """Moves the protocol to descriptors that no child inherits. Stdin is then empty, and stdout goes to stderr."""

    def discard(*descriptors: int) -> None:
        with open(os.devnull, "r+b") as nothing:
            for descriptor in descriptors:
                os.dup2(nothing.fileno(), descriptor, inheritable=descriptor == 0)

    requests, answers = os.dup(0), os.dup(1)
    discard(0)
    os.dup2(2, 1)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=partial(discard, requests, answers))
    sys.addaudithook(partial(_return_pipes_at_exec, os.getpid(), requests, answers))
    sys.stdout.flush()
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout = sys.stderr
    if "PYTHONBREAKPOINT" not in os.environ and sys.breakpointhook is sys.__breakpointhook__:
        sys.breakpointhook = _refuse_breakpoint
    return os.fdopen(requests, "rb", closefd=False), os.fdopen(answers, "wb", closefd=False)


def _return_pipes_at_exec(owner: int, requests: int, answers: int, event: str, _: object) -> None:
    """A program that takes this one's place is no child: it is the one that must serve."""
    if event == "os.exec" and os.getpid() == owner:
        os.dup2(requests, 0)
        os.dup2(answers, 1)


def _refuse_breakpoint(*_: object, **__: object) -> None:
    caller = sys._getframe(1)
    sys.exit(
        f"{caller.f_code.co_filename}:{caller.f_lineno}: breakpoint() cannot stop here, since ensweep runs this "
        "program without a terminal. Call your function from a script of your own to debug it; or print, and add "
        "2>>model.log to the command."
    )


def _label(version: Optional[str]) -> bytes:
    """A lone script without arguments has the hash of its text, under which its results are stored."""
    if version is not None:
        return str(version).encode()
    script = getattr(sys.modules["__main__"], "__file__", None)
    if script is None:
        raise ValueError("There is no script to take a version from. Pass version=.")
    digest = hashlib.sha256(_text_of(script))
    for argument in sys.argv[1:]:
        digest.update(b"\0argument\0" + os.fsencode(argument))
    for name, file in sorted(_own_modules(script).items()):
        digest.update(b"\0module\0" + name.encode() + b"\0" + _text_of(file))
    return digest.hexdigest()[:12].encode()


def _text_of(file: str) -> bytes:
    return Path(file).read_bytes().replace(b"\r\n", b"\n")


def _own_modules(script: str) -> Dict[str, str]:
    """The files of those that are imported by now, or that a function will import, by name."""
    paths = sysconfig.get_paths()
    folders = [paths[key] for key in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [os.path.join(sys.base_prefix, "DLLs"), site.USER_SITE or paths["purelib"]]
    libraries = tuple(os.path.join(form(folder), "") for folder in folders for form in (str, os.path.realpath))

    def is_own(path: str) -> bool:
        path = os.path.join(os.path.abspath(path), "")
        return not path.startswith(libraries) and not {"site-packages", "dist-packages"} & set(path.split(os.sep))

    finder = ModuleFinder([folder for folder in sys.path if is_own(folder)], excludes=[__name__])
    with suppress(Exception):  # It gives up at some kinds of package, and has then found a part.
        finder.run_script(script)
    modules = {**finder.modules, **sys.modules}
    files = {name: getattr(module, "__dict__", {}).get("__file__") for name, module in modules.items()}
    return {
        name: file
        for name, file in files.items()
        if name not in ("__main__", "__mp_main__", __name__, "sitecustomize", "usercustomize")
        if isinstance(file, str) and is_own(file) and os.path.isfile(file)
    }


if os.environ.pop("ENSWEEP_PIPES", None):  # ensweep started this program.
    _pipes()
