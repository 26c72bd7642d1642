"""Times the Gray-Scott model of EquationsBenchmark in NumPy and in numba. Prints: name, seconds, a check value."""

import statistics
import time

import numba
import numpy as np

SIDE, MEMBERS, STEPS, FEED, KILL = 64, 20, 10, 0.03, 0.055


def laplacian(f):
    return np.roll(f, -1, -1) + np.roll(f, 1, -1) + np.roll(f, -1, -2) + np.roll(f, 1, -2) - 4 * f


def rates(x):
    u, v = x
    reaction = u * v * v
    du = 0.16 * laplacian(u) - reaction + FEED * (1 - u)
    return np.stack([du, 0.08 * laplacian(v) + reaction - (FEED + KILL) * v])


def with_numpy(members):
    """Takes a member at a time, which stays in the cache and is faster than all at once."""
    for x in members:
        for _ in range(STEPS):
            k1 = rates(x)
            k2 = rates(x + 0.5 * k1)
            k3 = rates(x + 0.5 * k2)
            x += (k1 + 2 * (k2 + k3) + rates(x + k3)) / 6


@numba.njit(fastmath=True)
def stage(x, s, trial, total, part, weight):
    """Adds the rates at s to the total and makes the next trial. With a halo, the inner loop is vectorised."""
    for f in range(2):
        for k in range(1, SIDE + 1):
            s[f, 0, k], s[f, SIDE + 1, k] = s[f, SIDE, k], s[f, 1, k]
            s[f, k, 0], s[f, k, SIDE + 1] = s[f, k, SIDE], s[f, k, 1]
    for j in range(1, SIDE + 1):
        for i in range(1, SIDE + 1):
            u, v = s[0, j, i], s[1, j, i]
            reaction = u * v * v
            du = 0.16 * (s[0, j, i + 1] + s[0, j, i - 1] + s[0, j + 1, i] + s[0, j - 1, i] - 4 * u)
            dv = 0.08 * (s[1, j, i + 1] + s[1, j, i - 1] + s[1, j + 1, i] + s[1, j - 1, i] - 4 * v)
            du += FEED * (1 - u) - reaction
            dv += reaction - (FEED + KILL) * v
            trial[0, j, i], trial[1, j, i] = x[0, j, i] + part * du, x[1, j, i] + part * dv
            total[0, j, i] += weight * du
            total[1, j, i] += weight * dv


@numba.njit(fastmath=True)
def with_numba(members):
    shape = (2, SIDE + 2, SIDE + 2)
    x, a, b = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    for member in members:
        x[:, 1:-1, 1:-1] = member
        for _ in range(STEPS):
            total = x.copy()
            stage(x, x, a, total, 0.5, 1 / 6)
            stage(x, a, b, total, 0.5, 1 / 3)
            stage(x, b, a, total, 1.0, 1 / 3)
            stage(x, a, b, total, 0.0, 1 / 6)
            x = total
        member[:] = x[:, 1:-1, 1:-1]


def main():
    j, i = np.indices((SIDE, SIDE))
    start = np.stack([0.5 + 0.2 * np.sin(i), 0.25 + 0.1 * np.cos(i + 2 * j)])
    for name, advance in [("NumPy", with_numpy), ("numba", with_numba)]:
        members = np.stack([start] * MEMBERS)
        advance(members)
        check = float(members[-1].ravel()[100])
        seconds = []
        for _ in range(11):
            before = time.thread_time()
            advance(members)
            seconds.append(time.thread_time() - before)
        print(name, statistics.median(seconds), repr(check))


main()
