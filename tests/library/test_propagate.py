"""kepler.propagate against the f and g functions, worked in mpmath to more than 50 digits."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from quatlib import kepler

DIGITS = 120  # f and g cancel up to 60 of them on the fastest orbits
ROOT2 = np.sqrt(2)
FALL = np.pi / np.sqrt(8)  # from rest at distance 1 to the centre, with mu = 1


def exact_g(s, beta):
    z = beta * s * s
    if abs(z) < 1:
        c2, c3 = mp.hyp1f2(1, 1.5, 2, -z / 4) / 2, mp.hyp1f2(1, 2, 2.5, -z / 4) / 6
    else:
        x = mp.sqrt(abs(z))
        cos, sin = (mp.cos(x), mp.sin(x)) if z > 0 else (mp.cosh(x), mp.sinh(x))
        c2, c3 = (1 - cos) / z, (1 - sin / x) / z
    return 1 - z * c2, s * (1 - z * c3), s**2 * c2, s**3 * c3


def exact_root(residual_and_slope, step):
    """The root of a rising function, on the side of zero where ``step`` lies."""
    while residual_and_slope(step)[0] * step < 0:
        step *= 2
    low, high = sorted([mp.mpf(0), step])
    s = step
    for attempt in range(2000):
        residual, slope = residual_and_slope(s)
        if abs(residual) <= abs(slope * s) * mp.mpf(10) ** -60:
            return s
        low, high = (s, high) if residual < 0 else (low, s)
        s -= residual / slope
        if attempt < 12 or not low < s < high:
            s = (low + high) / 2
    raise AssertionError("the oracle did not converge")


def exact_state(inputs):
    r0, v0, (t, mu) = mp.matrix(inputs[:3]), mp.matrix(inputs[3:6]), inputs[6:]
    distance, radial = mp.norm(r0), mp.fdot(r0, v0)
    beta = 2 * mu / distance - mp.fdot(v0, v0)

    def residual_and_slope(s):
        g0, g1, g2, g3 = exact_g(s, beta)
        return distance * g1 + radial * g2 + mu * g3 - t, distance * g0 + radial * g1 + mu * g2

    step = mp.sign(t) * min(abs(t) / distance, 1 / mp.sqrt(abs(beta) + mu / distance))
    s = exact_root(residual_and_slope, step)
    (_, g1, g2, g3), r = exact_g(s, beta), residual_and_slope(s)[1]
    position = (1 - mu * g2 / distance) * r0 + (t - mu * g3) * v0
    return position, -mu * g1 / (r * distance) * r0 + (1 - mu * g2 / r) * v0


def distances(state, other):
    return np.array([float(mp.norm(mp.matrix(a) - b)) for a, b in zip(state, other, strict=True)])


@mp.workdps(DIGITS)
def share_of_allowance(r0, v0, t, mu):
    """The error over 1e-12 relative plus 100 times the effect of rounding one input."""
    inputs = [mp.mpf(float(x)) for x in (*r0, *v0, t, mu)]
    exact = exact_state(inputs)
    error = distances(kepler.propagate(r0, v0, t, mu), exact)
    allowed = 1e-12 * np.array([float(mp.norm(x)) for x in exact])
    if (error > allowed / 10).any():
        rounded = [
            [x * (1 + mp.mpf(2) ** -53) if n == which else x for n, x in enumerate(inputs)]
            for which in range(8)
        ]
        allowed += 100 * np.max([distances(exact_state(x), exact) for x in rounded], axis=0)
    return (error / allowed).max()


def random_problem(rng):
    """Speeds, directions and times crowded round the awkward values, in random units."""

    def decades(low, high):
        return 10 ** rng.uniform(low, high)

    def sign():
        return rng.choice([-1, 1])

    near = 1 + sign() * decades(-17, -1)
    speed = rng.choice([rng.uniform(0, 3), near, ROOT2 * near, decades(-12, 0), decades(0, 8), 0])
    slant = rng.choice([rng.uniform(0, np.pi / 2), decades(-18, 0), np.pi / 2 * near, 0])
    t = sign() * rng.choice([decades(-12, 10), decades(-1, 1), near, 2]) / max(speed, 1)
    v = speed * np.array([sign() * np.cos(slant), np.sin(slant), 0])
    turn = Rotation.from_quat(rng.normal(size=4) if rng.random() < 0.7 else [0, 0, 0, 1])
    length, time = decades(-3, 11), decades(-3, 11)
    return turn.apply([length, 0, 0]), turn.apply(v) * length / time, t * time, length**3 / time**2


HARD_ORBITS = {
    "circle": ([0, 1, 0], 2.5),
    "retrograde": ([0.1, -1.2, 0], 7),
    "thousands of periods": ([0.3, 1.1, 0.2], 1e5),
    "parabola": ([1, 1, 0], 1e6),
    "just bound": ([0, ROOT2 - 1e-13, 0], 1e9),
    "just unbound": ([0, ROOT2 + 1e-13, 0], 1e9),
    "extreme hyperbola": ([-1, 1e7, 0], 1e8),
    "fast and grazing": ([-1e5, 1e-5, 0], 3e-5),
    "fast and head-on": ([-1e6, 0, 0], 2e-6),
    "bounce": ([-0.5, 0, 0], 1.2),
    "nearly a bounce": ([-0.5, 1e-9, 0], 1.2),
    "barely moved from rest": ([0, 0, 0], 1e-10),
    "barely moved from apocentre": ([1e-9, 1e-8, 0], 1e-8),
    "just short of collision": ([0, 0, 0], FALL * (1 - 1e-9)),
    "many bounces": ([0, 0, 0], 5000),
}


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("name", HARD_ORBITS)
def test_hard_orbits(name, direction):
    v0, t = HARD_ORBITS[name]
    assert share_of_allowance([1, 0, 0], direction * np.array(v0), direction * t, 1) < 1


@pytest.mark.parametrize("seed", range(4))
def test_random_orbits_in_random_units(seed):
    rng = np.random.default_rng(seed)
    for _ in range(40):
        problem = random_problem(rng)
        assert share_of_allowance(*problem) < 1, problem


def test_agrees_with_direct_integration():
    def slope(t, y):
        return [*y[3:], *(-2 * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    start, times = [1, 0.2, -0.3, 0.4, 1.1, 0.5], np.linspace(0, 12, 30)
    direct = solve_ivp(slope, (0, 12), start, "DOP853", times, rtol=1e-13, atol=1e-13).y.T
    assert_allclose(np.hstack(kepler.propagate(start[:3], start[3:], times, 2)), direct, atol=1e-9)


def test_vallado_example_2_4():
    r0, v0 = [1131.34, -2282.343, 6672.423], [-5.64305, 4.30333, 2.42879]
    r, v = kepler.propagate(r0, v0, 2400, 398600.4418)
    assert_allclose(r, [-4219.7527, 4363.0292, -3958.7666], rtol=0, atol=1e-4)
    assert_allclose(v, [3.689866, -1.916735, -6.112511], rtol=0, atol=1e-6)


def test_no_time_returns_the_start_exactly():
    r, v = kepler.propagate([0.3, 0.1, -2], [0.2, 0.5, 0.1], [0, 1], 3)
    assert_array_equal([r[0], v[0]], [[0.3, 0.1, -2], [0.2, 0.5, 0.1]])


@pytest.mark.parametrize(("distance", "speed", "collision"), [(1, 0, FALL), (2, -1, 4 / 3)])
def test_the_instant_of_collision_is_finite(distance, speed, collision):
    times = collision + np.spacing(collision) * np.arange(-8, 9)
    r, v = kepler.propagate([distance, 0, 0], [speed, 0, 0], times, 1)
    assert ((r[:, 0] > 0) & (r[:, 0] < 1e-9)).all()
    assert_allclose(v[:, 0] ** 2 / 2, 1 / r[:, 0], rtol=1e-8)
    assert v[0, 0] < 0 < v[-1, 0]


def test_mixed_conics_in_one_call_match_separate_calls():
    rng = np.random.default_rng(5)
    problems = [random_problem(rng) for _ in range(60)]
    together = kepler.propagate(*map(np.array, zip(*problems, strict=True)))
    apart = np.stack([kepler.propagate(*problem) for problem in problems], axis=1)
    assert_allclose(together, apart, rtol=1e-9)


def test_every_state_at_every_time():
    v0, t = np.array([[0, 1, 0], [0, 2, 1], [0, 0, 0]]), np.linspace(-9, 9, 10_000)
    r, v = kepler.propagate([1, 0, 0], v0, t[:, None], 1)
    assert r.shape == v.shape == (10_000, 3, 3)
    assert_allclose(r[:, 0], np.stack([np.cos(t), np.sin(t), 0 * t], axis=-1), atol=1e-14)
    assert_allclose(v[:, 1], kepler.propagate([1, 0, 0], v0[1], t, 1)[1], atol=1e-14)
    assert kepler.propagate([1, 0, 0], v0[0], [], 1)[0].shape == (0, 3)


@pytest.mark.parametrize("z", [0, 1e-300, 1e-8, 0.3, 5.99, 6.01, 30, 1e4])
@mp.workdps(50)
def test_stumpff(z):
    for signed in (z, -z):
        exact = [float(c) for c in exact_g(mp.mpf(1), mp.mpf(signed))]
        assert_allclose(kepler.stumpff(signed), exact, rtol=1e-14)
