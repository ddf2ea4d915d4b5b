import numpy as np
from numpy.testing import assert_allclose

from quatlib import rotating


def foucault_trace(figure):
    vertical = figure["omega"] * np.sin(figure["beta"])
    faster, times = np.hypot(1, vertical), np.linspace(0, 2 * np.pi * figure["t"], 901)
    start = ([0, 0, 0], [faster, 0, 0]) if figure["launch"] else ([1, 0, 0], [0, 0, 0])
    r, _ = rotating.oscillator(*start, times, faster, [0, 0, vertical])
    assert_allclose(figure.mark("trace")[0], r[:, :2], atol=1e-11)


def spatial_oscillator(figure):
    omega = figure["omega"] * np.array([0, np.cos(figure["beta"]), np.sin(figure["beta"])])
    times = np.linspace(0, 2 * np.pi * figure["t"], 721)
    for label, frequency, spin in [
        ("oscillator", 1, omega),
        ("pendulum", np.hypot(1, omega[2]), omega * [0, 0, 1]),
    ]:
        r, _ = rotating.oscillator([0, 0, 0], [1, 0, 0], times, frequency, spin)
        assert_allclose(figure.mark(label)[0], r, atol=1e-11)
