import numpy as np
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from quatlib import quaternion


def order_of_turns(figure):
    x, z, done = figure["about_x"], figure["about_z"], figure["done"]
    shares = np.clip([done, done - 1], 0, 1)
    for panel, (order, angles) in enumerate([("xz", [x, z]), ("zx", [z, x])]):
        turn = Rotation.from_euler(order, shares * angles)
        for name, expected in zip("ijk", turn.apply(np.eye(3)), strict=True):
            assert_allclose(figure.mark(name, panel=panel)[0, 0, 3:], expected, atol=1e-12)
    gap = Rotation.from_euler("xz", [x, z]) * Rotation.from_euler("zx", [z, x]).inv()
    assert_allclose(figure.readout("final gap"), np.degrees(gap.magnitude()), atol=1e-9)


def axis_and_angle(figure):
    axis = Rotation.from_euler("yz", [-figure["latitude"], figure["longitude"]]).apply([1, 0, 0])
    q = quaternion.from_axis_angle(axis, figure["alpha"])
    assert_allclose(figure.readout("q"), q, atol=1e-12)
    for name, expected in zip("ijk", quaternion.rotate(q, np.eye(3)), strict=True):
        assert_allclose(figure.mark(f"q {name} q†")[0, 0, 3:], expected, atol=1e-12)
