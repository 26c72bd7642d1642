"""A method of one's own: Sakov and Oke's deterministic EnKF, with the weight of its anomalies' update left open."""

import numpy as np
from ensweep_model import System, serve_method
from numpy.typing import NDArray

Array = NDArray[np.float64]


def cycle(ensemble: Array, observations: Array, system: System, rng: np.random.Generator, weight: float) -> Array:
    forecast = system.advance(ensemble) + rng.standard_normal(ensemble.shape) * np.sqrt(system.Q_variances)
    observed = system.observe(forecast)
    A, Y = forecast - forecast.mean(axis=0), observed - observed.mean(axis=0)

    # The gain in the members' space, which is smaller than that of the observations.
    scaled, m = Y / system.R_variances, len(ensemble)
    gain = np.linalg.solve(scaled @ Y.T + (m - 1) * np.eye(m), scaled).T @ A
    return forecast + (observations - observed.mean(axis=0) - weight * Y) @ gain


if __name__ == "__main__":
    serve_method(cycle, parameters={"weight": 0.5})
