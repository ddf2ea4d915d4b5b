"""Six real orbits about the Sun, and a way to type in any other.

Positions are heliocentric, on the ecliptic and equinox of J2000, in astronomical units; time is
in days. ``MU_SUN`` is the Sun's gravitational parameter in these units.

``APOPHIS``, ``PHAETHON``, ``HALLEY`` and ``OUMUAMUA`` have elements from the Jet Propulsion
Laboratory, ``ISON`` and ``BORISOV`` from the Minor Planet Center; ``ALL`` holds the six in order
of eccentricity. The planets' pull is left out, so these orbits are for study, not for pointing
a telescope.
"""

import datetime
import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from quatlib import _validate, kepler
from quatlib._validate import Array

__all__ = [
    "ALL",
    "APOPHIS",
    "BORISOV",
    "HALLEY",
    "ISON",
    "MU_SUN",
    "OUMUAMUA",
    "PHAETHON",
    "Body",
    "julian_date",
]

MU_SUN = 2.9591220828411951e-4


def julian_date(year: int, month: int, day: float) -> float:
    """The Julian date of a Gregorian date. The fraction of ``day`` counts from midnight.

    Julian dates count days from noon, and 2451545 is noon on 1 January 2000.

    Examples
    --------
    >>> julian_date(2000, 1, 1.5)
    2451545.0
    """
    whole, fraction = divmod(float(_validate.single("day", day)), 1)
    try:
        date = datetime.date(year, month, int(whole))
    except (TypeError, ValueError, OverflowError) as error:
        got = f"{year!r}, {month!r}, {day!r} ({error})"
        raise ValueError(f"year, month, day: expected a date, got {got}") from None
    return date.toordinal() + 1721424.5 + fraction


@dataclass(frozen=True)
class Body:
    """An orbit as catalogues print it, with its angles in **degrees**.

    ``q`` is the perihelion distance in au and ``perihelion`` the Julian date of that passage.
    ``e``, ``i``, ``raan`` and ``argp`` are as in :class:`quatlib.kepler.Elements`, and
    ``credit`` says who measured them.

    Examples
    --------
    >>> comet = Body("Hale-Bopp", q=0.896229, e=0.994962, i=89.1105, raan=283.1052,
    ...              argp=130.4608, perihelion=julian_date(1997, 3, 29.7452), credit="MPC")
    >>> r, v = comet.state(julian_date(2000, 1, 1))
    >>> round(math.hypot(*r), 1)
    10.2
    """

    name: str
    q: float
    e: float
    i: float
    raan: float
    argp: float
    perihelion: float
    credit: str = ""

    def __post_init__(self) -> None:
        for field in ("q", "e", "i", "raan", "argp", "perihelion"):
            _validate.single(field, getattr(self, field))
        self.state(self.perihelion)  # refuses an impossible orbit where it is typed in

    @property
    def elements(self) -> kepler.Elements:
        """The elements at perihelion, in radians."""
        i, raan, argp = map(math.radians, (self.i, self.raan, self.argp))
        return kepler.Elements(self.q, self.e, i, raan, argp, 0.0)

    def state(self, jd: ArrayLike) -> tuple[Array, Array]:
        """Position (au) and velocity (au a day) at one Julian date, or at an array of them."""
        r, v = kepler.state(self.elements, MU_SUN)
        return kepler.propagate(r, v, _validate.numbers("jd", jd) - self.perihelion, MU_SUN)


# fmt: off
APOPHIS = Body("Apophis", 0.74605225, 0.19116634, 3.340958, 203.899652, 126.672833,
               2461042.91824, "JPL")
PHAETHON = Body("Phaethon", 0.13970004, 0.89010350, 22.222339, 265.299199, 322.103129,
                2456049.81877, "JPL")
HALLEY = Body("Halley", 0.57486383, 0.96793600, 162.190530, 59.098947, 112.241431,
              2446469.97362, "JPL")
ISON = Body("ISON", 0.0128562, 1.0002668, 62.18788, 295.740652, 345.60135,
            2456625.24194, "MPC")
OUMUAMUA = Body("ʻOumuamua", 0.25591158, 1.20113380, 122.741706, 24.596910, 241.810536,
                2458006.00732, "JPL")
BORISOV = Body("Borisov", 2.006548, 3.356636, 44.0527, 308.1480, 209.1251,
               julian_date(2019, 12, 8.5549), "MPC")
# fmt: on
ALL = (APOPHIS, PHAETHON, HALLEY, ISON, OUMUAMUA, BORISOV)
