"""Elements and invariants: published examples, round trips and the stated conventions."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from quatlib import kepler
from quatlib.kepler import Elements


def test_vallado_example_2_5():
    r, v = [6524.834, 6862.875, 6448.296], [4.901327, 5.533756, -1.976341]
    q, e, *angles = kepler.elements(r, v, 398600.4418)
    assert q * (1 + e) == pytest.approx(11067.79, abs=0.01)
    assert e == pytest.approx(0.832853, abs=1e-6)
    assert_allclose(np.degrees(angles), [87.87, 227.89, 53.38, 92.335], rtol=0, atol=0.01)


def test_a_state_and_its_elements_from_jpl_horizons():
    """(163693) Atira at MJD 57696."""
    r = [0.2888849036826195, -0.4697682431794915, -0.08031397745354059]
    v = [0.01591096461699323, 0.01788446535131942, -0.009467655023221206]
    degrees = [25.61905381032924, 103.9096602309078, 252.9325589798731, 306.5363054523419 - 360]
    published = Elements(0.502354596342904, 0.3221401559223497, *np.radians(degrees))
    mu = 2.9591220828411951e-4
    assert_allclose(kepler.elements(r, v, mu), published, rtol=1e-12)
    assert_allclose(kepler.state(published, mu), [r, v], rtol=1e-12)


@pytest.mark.parametrize("e", [0, 1e-15, 1e-13, 1e-8, 0.5, 1 - 1e-12, 1, 1 + 1e-12, 3, 1e6])
@pytest.mark.parametrize("i", [0, 1e-15, 1e-13, 1e-8, 1, np.pi / 2, np.pi - 1e-9, np.pi])
def test_states_round_trip(e, i):
    rng = np.random.default_rng(0)
    q, mu = 10 ** rng.uniform(-3, 11, (2, 50))
    nu = rng.uniform(-0.95, 0.95, 50) * np.arccos(-1 / max(e, 1))
    before = kepler.state(Elements(q, e, i, *rng.uniform(0, 7, (2, 50)), nu), mu)
    found = kepler.elements(*before, mu)
    for old, new in zip(before, kepler.state(found, mu), strict=True):
        assert (np.linalg.norm(new - old, axis=-1) < 1e-13 * np.linalg.norm(old, axis=-1)).all()
    assert_allclose(found.q, q, rtol=1e-12)
    assert_allclose(found.e, e, rtol=1e-12, atol=1e-14)
    assert_allclose(found.i, i, rtol=0, atol=1e-14)


def test_angles_come_back_in_every_quadrant():
    quadrants = np.array([0.7, 2.2, 3.9, 5.5])
    for i, raan, argp, nu in itertools.product([0.4, 2.5], quadrants, quadrants, quadrants - 3):
        given = Elements(2, 0.3, i, raan, argp, nu)
        assert_allclose(kepler.elements(*kepler.state(given, 5), 5), given, rtol=1e-13)


@pytest.mark.parametrize(
    ("e", "i", "expected"),
    [
        (0, 1, (0.5, 0, 1.2)),
        (0.3, 0, (0, 1.3, 0.4)),
        (0.3, np.pi, (0, 0.3, 0.4)),
        (0, 0, (0, 0, 1.7)),
        (0, np.pi, (0, 0, 0.7)),
    ],
)
def test_undefined_angles_are_zero(e, i, expected):
    found = kepler.elements(*kepler.state(Elements(1, e, i, 0.5, 0.8, 0.4), 1), 1)
    assert_allclose(found[3:], expected, rtol=1e-13)


def test_invariants_match_the_elements_along_the_orbit():
    q, e, i, raan, argp, mu = 2, 0.6, 0.9, 4, 2, 3
    r, v = kepler.state(Elements(q, e, i, raan, argp, np.linspace(-3, 3, 7)), mu)
    back = Rotation.from_euler("ZXZ", [raan, i, argp]).inv()
    h = np.sqrt(mu * q * (1 + e))
    assert_allclose(kepler.energy(r, v, mu), [-mu * (1 - e) / (2 * q)] * 7)
    assert_allclose(back.apply(kepler.angular_momentum(r, v)), [[0, 0, h]] * 7, atol=1e-14)
    assert_allclose(back.apply(kepler.eccentricity_vector(r, v, mu)), [[e, 0, 0]] * 7, atol=1e-14)


def test_all_six_elements_take_the_broadcast_shape():
    found = kepler.elements([1, 0, 0], [[0, 1, 0], [0, 1, 1]], [[1], [2], [3]])
    assert [np.shape(x) for x in found] == [(3, 2)] * 6
    assert_allclose(kepler.state(found, [[1], [2], [3]])[1][2], [[0, 1, 0], [0, 1, 1]], atol=1e-15)
