import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp


def lunar_flyby(figure):
    assert_allclose(figure.readout("C_J from the state at each end"), figure["jacobi"], atol=1e-6)
    moon, drawn = 0.01215, figure.mark("departure")[0] @ [1, 1j]
    assert_allclose(drawn[0], figure["miss"] * np.exp(1j * figure["side"]), atol=1e-12)

    # From a point well out, follow the Cartesian equations in the page's fictitious time.
    def rates(tau, y):
        z, v = y
        pull = z + 1 - moon - (1 - moon) * (z + 1) / abs(z + 1) ** 3 - moon * z / abs(z) ** 3
        return [4 * abs(z) * v, 4 * abs(z) * (pull - 2j * v)]

    step = 1.1 / 300
    slope = drawn[118:123] @ [1, -8, 0, 8, -1] / (12 * step)
    start = [drawn[120], slope / (4 * abs(drawn[120]))]
    end = solve_ivp(rates, (0, 180 * step), start, "DOP853", rtol=1e-10, atol=1e-12).y[0, -1]
    assert_allclose(drawn[-1], end, atol=1e-6)


def zero_velocity(figure):
    moon = figure["mass"]

    def depth(z):
        return abs(z) ** 2 + 2 * (1 - moon) / abs(z + moon) + 2 * moon / abs(z - 1 + moon)

    x, y, height = np.moveaxis(figure.mark("forbidden", panel=0), -1, 0)
    assert_allclose(height, depth(x + 1j * y) - figure["jacobi"], atol=1e-9)
    for number in range(1, 6):
        point = figure.mark(f"L_{number}")[0, 0] @ [1, 1j]
        for step in (1e-6, 1e-6j):
            assert abs(depth(point + step) - depth(point - step)) < 1e-12
