import numpy as np
from numpy.testing import assert_allclose
from scipy.optimize import root


def energy_race(figure):
    e, dt = figure["e"], 2 * np.pi / figure["steps"]
    h, rows = np.sqrt(1 - e**2), [np.array([1 + e, 0])]

    def start_equations(end, r0, p0):
        r1, angle = end
        radial = (r1 - r0) / dt - 8 * r1 * np.sin(angle / 4) ** 2 / dt + dt / (2 * r0**2)
        return [radial - p0, 2 * r0 * r1 * np.sin(angle / 2) / dt - h]

    # The first few steps, solved by iteration where the chapter has a closed form.
    for _ in range(12):
        r0, p0 = rows[-1]
        r1, angle = root(start_equations, [r0, h * dt / r0**2], (r0, p0), tol=1e-13).x
        rows.append([r1, (r1 - r0 + 8 * r0 * np.sin(angle / 4) ** 2) / dt - dt / (2 * r1**2)])
    r, p = np.transpose(rows[::4])
    errors = abs(p**2 + (h / r) ** 2 - 2 / r + 1)
    assert_allclose(figure.mark("variational", panel=1)[0, :4, 1], errors, atol=1e-10)
