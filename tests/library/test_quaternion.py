"""Quaternions against SciPy, and at their awkward points."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import expm
from scipy.spatial.transform import Rotation, Slerp

from quatlib import quaternion as qt
from quatlib.quaternion import ONE, I, J, K

RNG = np.random.default_rng(0)
AWKWARD = [ONE, -ONE, I, J, -K, I + J, I - J + K, ONE + 1e-12 * J, 1e-12 * ONE - J, 1e-9 * K - ONE]
A = np.vstack([AWKWARD, RNG.normal(size=(90, 4))])
B, V = RNG.normal(size=(100, 4)), RNG.normal(size=(100, 3))


def scipy_rotation(q):
    return Rotation.from_quat(np.roll(q, -1, axis=-1))


def unit(x):
    return x / np.linalg.norm(x, axis=-1, keepdims=True)


def assert_close(actual, desired):
    assert_allclose(actual, np.broadcast_to(desired, actual.shape), rtol=0, atol=1e-14)


def test_hamiltons_table():
    units = np.array([I, J, K])
    table = [[-ONE, K, -J], [-K, -ONE, I], [J, -I, -ONE]]
    assert_array_equal(qt.multiply(units[:, None], units), table)


def test_the_units_cannot_be_overwritten():
    with pytest.raises(ValueError, match="read-only"):
        K[0] = 1


def test_rotations_agree_with_scipy():
    a, b = scipy_rotation(A), scipy_rotation(B)
    assert_close(qt.rotate(A, V), a.apply(V))
    assert_close(qt.to_matrix(A), a.as_matrix())
    assert_close(qt.to_matrix(qt.multiply(A, B)), (a * b).as_matrix())
    assert_close(qt.to_matrix(qt.conjugate(A)), a.inv().as_matrix())
    turn = qt.from_axis_angle(V, np.linalg.norm(V, axis=-1))
    assert_close(qt.to_matrix(turn), Rotation.from_rotvec(V).as_matrix())


def test_from_matrix_recovers_the_quaternion():
    q = qt.from_matrix(scipy_rotation(A).as_matrix())
    assert (q[:, 0] >= 0).all()
    assert_close(q * np.sign(np.vecdot(q, A))[:, None], unit(A))


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_norm_and_inverse_at_any_scale(scale):
    assert_allclose(qt.norm(scale * A), scale * np.linalg.norm(A, axis=-1), rtol=1e-14)
    assert_close(qt.multiply(scale * A, qt.inverse(scale * A)), ONE)


def test_exp_is_the_matrix_exponential():
    for q in [0 * ONE, *A[:30]]:
        assert_allclose(qt.exp(q), expm(qt.multiply(q, np.eye(4)))[0], rtol=1e-12, atol=1e-14)


def test_log_inverts_exp():
    assert_close(qt.exp(qt.log(A)), A)
    assert_array_equal(qt.log([ONE, -ONE]), [0 * ONE, np.pi * I])
    assert_allclose(qt.log(qt.exp(1e-200 * J)), 1e-200 * J, rtol=1e-15)


@pytest.mark.parametrize("gap", [0, 1e-16, 1e-15, 1e-14, 1e-12, 1e-8, 1e-4, 1])
@pytest.mark.parametrize("sign", [1, -1])
def test_between_nearly_equal_and_nearly_opposite_vectors(sign, gap):
    u = np.vstack([np.eye(3), V[3:]])
    v = 3 * sign * u + gap * B[:, 1:]
    turn = scipy_rotation(qt.between(u, v))
    assert_close(turn.apply(unit(u)), unit(v))
    angle = np.arctan2(np.linalg.norm(np.cross(u, v), axis=-1), np.vecdot(u, v))
    assert_close(turn.magnitude(), angle)


def test_slerp_agrees_with_scipy():
    t = np.linspace(0, 1, 5)
    for a, b in zip(A[:30], B[:30], strict=True):
        expected = Slerp([0, 1], scipy_rotation([a, b]))(t)
        assert_close(qt.to_matrix(qt.slerp(a, b, t)), expected.as_matrix())


@pytest.mark.parametrize("gap", [0, 1e-15, 1e-9])
@pytest.mark.parametrize("sign", [1, -1])
def test_slerp_between_nearly_equal_rotations(sign, gap):
    assert_close(qt.slerp(A, sign * (A + gap * B), 0.25), unit(A + gap * B / 4))
