"""A chaotic field on a torus of 100 by 100 points: Lorenz-96 rings side by side, which diffuse into each other."""

import numpy as np
from ensweep_model import serve
from numpy.typing import NDArray

SIDE, FORCING, DIFFUSION, DT = 100, 8.0, 0.5, 0.05

Array = NDArray[np.float64]


def slope(x: Array) -> Array:
    along: Array = (np.roll(x, -1, axis=2) - np.roll(x, 2, axis=2)) * np.roll(x, 1, axis=2)
    across: Array = np.roll(x, -1, axis=1) - 2 * x + np.roll(x, 1, axis=1)
    return along + DIFFUSION * across - x + FORCING


def step(ensemble: Array) -> Array:
    x = ensemble.reshape(-1, SIDE, SIDE)
    k1 = slope(x)
    k2 = slope(x + DT / 2 * k1)
    k3 = slope(x + DT / 2 * k2)
    k4 = slope(x + DT * k3)
    return (x + DT / 6 * (k1 + 2 * (k2 + k3) + k4)).reshape(ensemble.shape)


if __name__ == "__main__":
    rows_and_columns = np.indices((SIDE, SIDE)).reshape(2, -1).T
    serve(step, np.full(SIDE * SIDE, FORCING), coordinates=rows_and_columns, periods=[SIDE, SIDE])
