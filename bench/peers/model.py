"""The paper's twelve equations at Table 1's values, for the peers written in Python.

A state is S, A, I, R, Sv, Iv for orchard 1 and then for orchard 2. A case is the four
rates that controls change (βτ, r, βv, μv), for orchard 1 and then for orchard 2.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

TREES = 2000.0
SIGMA = 0.2
MU_TREE = 0.0033
RECRUITMENT = 25000.0
MU_PSYLLID = 0.266
PHI12 = 0.35
PHI11 = 1 - PHI12

_PSYLLIDS = RECRUITMENT / MU_PSYLLID
START = np.array([TREES, 1, 0, 0, _PSYLLIDS, 0, TREES, 0, 0, 0, _PSYLLIDS, 0])


def derivatives(y: Sequence[float], case: Sequence[float]) -> tuple[float, ...]:
    """Return dy/dt. Numba compiles this too, so it keeps to plain arithmetic."""
    s1, a1, i1, _, sv1, iv1, s2, a2, i2, _, sv2, iv2 = y
    bt1, r1, bv1, mu1, bt2, r2, bv2, mu2 = case
    trees1 = bt1 * s1 * PHI11 * iv1 / TREES
    trees2 = bt2 * s2 * (iv2 + PHI12 * iv1) / TREES
    risk1 = bv1 * (a1 + i1) / TREES
    risk2 = bv2 * (a2 + i2) / TREES
    psyllids1 = sv1 * (PHI11 * risk1 + PHI12 * risk2)
    psyllids2 = sv2 * risk2
    return (
        -trees1,
        trees1 - (SIGMA + MU_TREE) * a1,
        SIGMA * a1 - r1 * i1,
        MU_TREE * a1 + r1 * i1,
        RECRUITMENT - psyllids1 - mu1 * sv1,
        psyllids1 - mu1 * iv1,
        -trees2,
        trees2 - (SIGMA + MU_TREE) * a2,
        SIGMA * a2 - r2 * i2,
        MU_TREE * a2 + r2 * i2,
        RECRUITMENT - psyllids2 - mu2 * sv2,
        psyllids2 - mu2 * iv2,
    )


def jacobian(y: Sequence[float], case: Sequence[float]) -> Array:
    """Return the matrix of partial derivatives of `derivatives` by y."""
    s1, a1, i1, _, sv1, iv1, s2, a2, i2, _, sv2, iv2 = y
    bt1, r1, bv1, mu1, bt2, r2, bv2, mu2 = case
    bt1, bt2, bv1, bv2 = bt1 / TREES, bt2 / TREES, bv1 / TREES, bv2 / TREES
    risk2 = bv2 * (a2 + i2)
    j = np.zeros((12, 12))
    # An infection moves a tree or a psyllid from its compartment to the next one.
    for compartment, by, slope in (
        (0, 0, bt1 * PHI11 * iv1),
        (0, 5, bt1 * PHI11 * s1),
        (6, 6, bt2 * (iv2 + PHI12 * iv1)),
        (6, 5, bt2 * PHI12 * s2),
        (6, 11, bt2 * s2),
        (4, 4, PHI11 * bv1 * (a1 + i1) + PHI12 * risk2),
        (4, 1, PHI11 * bv1 * sv1),
        (4, 2, PHI11 * bv1 * sv1),
        (4, 7, PHI12 * bv2 * sv1),
        (4, 8, PHI12 * bv2 * sv1),
        (10, 10, risk2),
        (10, 7, bv2 * sv2),
        (10, 8, bv2 * sv2),
    ):
        j[compartment, by] = -slope
        j[compartment + 1, by] = slope
    for o, r, mu in ((0, r1, mu1), (6, r2, mu2)):
        j[o + 1, o + 1] = -(SIGMA + MU_TREE)
        j[o + 2, o + 1] = SIGMA
        j[o + 2, o + 2] = -r
        j[o + 3, o + 1] = MU_TREE
        j[o + 3, o + 2] = r
        j[o + 4, o + 4] -= mu
        j[o + 5, o + 5] = -mu
    return j


def infected(y: Array) -> float:
    """Return A + I over both orchards."""
    return float(y[1] + y[2] + y[7] + y[8])


def lost(y: Array) -> tuple[float, float]:
    """Return the trees ever infected, which near the final size sooner than R does."""
    return TREES + 1 - y[0], TREES - y[6]
