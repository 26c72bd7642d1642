"""The Kuramoto-Sivashinsky equation u_t = -u u_x - u_xx - u_xxxx on a ring, stepped by ETD-RK4."""

import numpy as np
from ensweep_model import serve

POINTS, LENGTH, DT = 128, 32 * np.pi, 0.5

wavenumber = 2 * np.pi * np.fft.rfftfreq(POINTS, LENGTH / POINTS)
linear = DT * (wavenumber**2 - wavenumber**4)


def phi(order, z):
    """The phi functions of exponential integrators. A mean over a circle around z avoids 0/0 near z = 0."""
    circle = z[:, np.newaxis] + np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
    value = np.exp(circle)
    for taylor_term in (1, 1, 1 / 2)[:order]:
        value = (value - taylor_term) / circle
    return value.mean(axis=1).real


phi1, phi2, phi3 = (DT * phi(order, linear) for order in (1, 2, 3))
decay, half_decay, half_gain = np.exp(linear), np.exp(linear / 2), DT / 2 * phi(1, linear / 2)
first, middle, last = phi1 - 3 * phi2 + 4 * phi3, 2 * phi2 - 4 * phi3, 4 * phi3 - phi2


def advection(spectrum):
    return -0.5j * wavenumber * np.fft.rfft(np.fft.irfft(spectrum) ** 2)


def step(ensemble):
    start = np.fft.rfft(ensemble)
    k1 = advection(start)
    halfway = half_decay * start + half_gain * k1
    k2 = advection(halfway)
    k3 = advection(half_decay * start + half_gain * k2)
    k4 = advection(half_decay * halfway + half_gain * (2 * k3 - k1))
    return np.fft.irfft(decay * start + first * k1 + middle * (k2 + k3) + last * k4)


if __name__ == "__main__":
    angle = 2 * np.pi * np.arange(POINTS) / POINTS
    serve(step, np.cos(angle) * (1 + np.sin(angle)))
