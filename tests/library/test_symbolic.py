"""The SymPy quaternions agree with the numerical ones, and the special functions with mpmath."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from quatlib import ks, quaternion
from quatlib.symbolic import ONE, I, J, K, Quat, lift, pure, root, rotate, rotor, stumpff


def numbers(terms):
    return np.array([float(term) for term in terms])


def test_hamiltons_rules():
    assert I * I == J * J == K * K == I * J * K == -ONE


@pytest.mark.parametrize("seed", range(5))
def test_algebra_agrees_with_the_numerical_modules(seed):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=(2, 4))
    v, axis = rng.normal(size=(2, 3))
    axis, angle = axis / np.linalg.norm(axis), rng.uniform(-7, 7)
    assert_allclose(numbers(Quat(*a) * Quat(*b)), quaternion.multiply(a, b))
    assert_allclose(
        numbers(1 - a[0] * Quat(*b).dagger / 2), [1, 0, 0, 0] - a[0] * b * [0.5, -0.5, -0.5, -0.5]
    )
    turned = Rotation.from_rotvec(angle * axis).apply(v)
    assert_allclose(numbers(rotate(rotor(axis, angle), v)), turned)
    assert_allclose(numbers(lift(v, angle)), ks.lift(v, angle))


@pytest.mark.parametrize("z", [-30, -0.51, -0.49, 1e-9, 0.49, 0.51, 30])
def test_stumpff_functions_and_their_slopes_match_the_series(z):
    x = sp.Symbol("x")
    for n, function in enumerate(stumpff(x)):

        def series(z, n=n):
            return sum((-z) ** m / mpmath.factorial(2 * m + n) for m in range(60))

        assert float(function.subs(x, z)) == pytest.approx(float(series(mpmath.mpf(z))), rel=1e-13)
        slope = float(mpmath.diff(series, z))
        assert float(function.diff(x).subs(x, z)) == pytest.approx(slope, rel=1e-11)


def test_a_quaternion_prints_as_maths():
    a = sp.Symbol("a")
    assert (
        a - (a + 1) * J
    )._repr_latex_() == r"$\displaystyle a + \left(- a - 1\right) \mathbf{j}$"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: I * sp.Matrix([1, 2, 3]), "wrap a vector in pure"),
        (lambda: I / J, "divisor"),
        (lambda: Quat("x"), "component"),
        (lambda: pure([1, 2]), "v: expected 3 components, got 2"),
        (lambda: root(sp.Symbol("a"), sp.Symbol("x"), 0, 1), "unknown: expected a symbol"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
