"""The closed forms against direct integration, with the three fictitious forces written out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from quatlib import kepler, quaternion, rotating

R0, V0 = np.array([1, 0.2, -0.3]), np.array([0.1, 0.7, 0.4])
AXIS = np.array([0.2, -0.1, 0.3])
TIMES = [4, -3, 0, 6, 0.5, 4, -1]
RATES = {
    "still": np.zeros(3),
    "steady": AXIS,
    "through zero": lambda t: AXIS * (1 - t / 2),
    "from rest": lambda t: AXIS * np.sin(t) ** 2,
    "moving axis": lambda t: np.array([0.4 * np.cos(t), 0.3 * np.sin(2 * t), 0.2 + 0.05 * t]),
}
FORCES = {
    "gravity": (rotating.kepler, 1.3, lambda r: -1.3 * r / np.linalg.norm(r) ** 3),
    "spring": (rotating.oscillator, 1.5, lambda r: -2.25 * r),
    "free": (rotating.oscillator, 0, lambda r: 0 * r),
}


def integrate_directly(force, omega, end):
    rate = omega if callable(omega) else lambda t: omega

    def slope(t, y):
        r, v, w = y[:3], y[3:], rate(t)
        w_dot = rate(t + 1e-30j).imag / 1e-30  # a complex step differentiates exactly
        return [*v, *(force(r) - np.cross(w, 2 * v + np.cross(w, r)) - np.cross(w_dot, r))]

    return solve_ivp(slope, (0, end), [*R0, *V0], "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("law", FORCES)
def test_agrees_with_direct_integration(law, rate):
    (solve, constant, force), omega = FORCES[law], RATES[rate]
    direct = {t: integrate_directly(force, omega, t) for t in set(TIMES)}
    found = np.hstack(solve(R0, V0, TIMES, constant, omega))
    assert_allclose(found, [direct[t] for t in TIMES], rtol=0, atol=1e-9)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e11])
def test_a_constant_function_matches_a_vector_in_any_units(unit):
    t, omega = unit * np.array([[300, -2], [0, 7]]), AXIS / unit
    assert_allclose(rotating.attitude(t, lambda t: omega), rotating.attitude(t, omega), atol=1e-11)


@pytest.mark.parametrize(
    ("rate", "angle"),
    [
        (lambda t: np.exp(-(((t - 61.3) / 0.2) ** 2)), 0.2 * np.sqrt(np.pi)),
        (lambda t: 0.1 * (t > 30), 7),
    ],
    ids=["pulse", "switched on"],
)
def test_a_frame_that_waits_before_turning(rate, angle):
    q = rotating.attitude(100, lambda t: [0, 0, rate(t)])
    assert_allclose(q, quaternion.from_axis_angle([0, 0, 1], -angle), atol=1e-10)


def test_a_bounce_keeps_its_distance_from_the_centre():
    r, _ = rotating.kepler(R0, -np.cross(AXIS, R0), TIMES, 1, AXIS)
    fall, _ = kepler.propagate(R0, [0, 0, 0], TIMES, 1)
    assert_allclose(np.linalg.norm(r, axis=-1), np.linalg.norm(fall, axis=-1))


@pytest.mark.parametrize("solve", [rotating.kepler, rotating.oscillator])
def test_leading_axes_broadcast(solve):
    r, v = solve(R0, V0, np.array(TIMES)[:, None], [1, 2], [AXIS, -AXIS])
    assert_allclose([r[:, 1], v[:, 1]], solve(R0, V0, TIMES, 2, -AXIS))
    r, v = solve([R0, 2 * R0], V0, 3, 1, RATES["moving axis"])
    assert_allclose([r[1], v[1]], solve(2 * R0, V0, 3, 1, RATES["moving axis"]))
    assert solve(R0, V0, [], 1, RATES["moving axis"])[0].shape == (0, 3)


def test_the_limit_of_work_says_how_to_raise_it():
    with pytest.raises(RuntimeError, match=r"after 500 evaluations.*max_evaluations=5_000"):
        rotating.kepler(R0, V0, 10, 1, lambda t: AXIS, max_evaluations=500)
    found = rotating.kepler(R0, V0, 10, 1, lambda t: AXIS, max_evaluations=5_000)
    assert_allclose(found, rotating.kepler(R0, V0, 10, 1, AXIS))
