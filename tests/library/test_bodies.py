"""The real bodies, against dates and distances that are widely known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from quatlib import bodies, kepler


def test_julian_dates():
    assert bodies.julian_date(1858, 11, 17) == 2400000.5  # where modified Julian dates start
    assert bodies.julian_date(1970, 1, 1.25) == 2440587.75


@pytest.mark.parametrize("body", bodies.ALL, ids=lambda body: body.name)
def test_each_body_keeps_its_elements_and_is_nearest_at_perihelion(body):
    r, v = body.state(body.perihelion + np.array([-50, 0, 50]))
    q, e, *angles, nu = kepler.elements(r, v, bodies.MU_SUN)
    typed = [body.q, body.e, body.i, body.raan, body.argp]
    assert_allclose(np.transpose([q, e, *np.degrees(angles)]), [typed] * 3, rtol=1e-12)
    assert_allclose(nu, [-nu[2], 0, abs(nu[2])], atol=1e-12)
    assert body.credit in {"JPL", "MPC"}


def test_halley_turned_back_in_december_2023_at_35_au():
    days = bodies.julian_date(2020, 1, 1) + np.arange(3000)
    distance = np.linalg.norm(bodies.HALLEY.state(days)[0], axis=-1)
    assert distance.max() == pytest.approx(35.2, abs=0.2)
    # The planets, left out here, move the date by a few months.
    assert days[distance.argmax()] == pytest.approx(bodies.julian_date(2023, 12, 9), abs=120)


def test_oumuamua_leaves_at_26_km_a_second():
    _, v = bodies.OUMUAMUA.state(bodies.julian_date(9999, 1, 1))
    assert np.linalg.norm(v) * 149_597_870.7 / 86_400 == pytest.approx(26.4, abs=0.1)
