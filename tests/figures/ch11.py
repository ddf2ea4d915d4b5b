import numpy as np
from numpy.testing import assert_allclose

from quatlib import kepler, rotating


def rotating_orbits(figure):
    e, omega, E = figure["e"], [0, 0, figure["omega"]], np.linspace(0, 6 * np.pi, 901)
    r0, w = kepler.state(kepler.Elements(1 - e, e, figure["i"], 0, figure["argp"], 0), 1)
    r, _ = rotating.kepler(r0, w - np.cross(omega, r0), E - e * np.sin(E), 1, omega)
    assert_allclose(figure.mark("path")[0], r, atol=1e-10)


def relative_motion(figure):
    e, speed, aim = figure["e"], figure["speed"], figure["aim"]
    r0, v0 = kepler.state(kepler.Elements(1 - e, e, 0, 0, 0, 0), 1)
    throw, times = speed * np.array([np.sin(aim), np.cos(aim), 0]), np.linspace(0, 4 * np.pi, 201)
    station, visitor = (kepler.propagate(r0, v, times, 1)[0] @ [1, 1j, 0] for v in (v0, v0 + throw))
    delta = (visitor - station) * abs(station) / station / speed
    assert_allclose(figure.mark("exact")[0] @ [1j, 1], delta, atol=1e-8)
    if e == 0:
        assert_allclose(figure.mark("linear")[0] @ [1j, 1], delta, atol=1000 * speed)
