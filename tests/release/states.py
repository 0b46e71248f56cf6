"""A user's script for the first Python API. Prints increments along a path that turns, as CSV.

A row is NDI, NSHR, TEMP, DTEMP, STRAN, DSTRAN, STATEV, then STRESS and STATEV at the end, then
PROPS. An argument chooses cards that the first release did not have.
"""

import sys

import numpy as np
import sma

NITI50 = [32500, 23000, 0.33, 22e-6, 300, 226, 194, 241, 290, 0.033, -0.1155]
CARDS = [
    NITI50,
    [*NITI50, 1, 0, 0, 0, 0, 3],
    [*NITI50, 3, 0.4, 0.5, 0.5, 0.3, 0, 0.01, 0.008, 20, -0.1, 0],
]
NITINOL = [62857, 0.33, 27778, 0.33, 0.046, 6.52, 460, 500, 300, 6.52, 240, 210]
LATER_CARDS = {
    "detwinning": [[*NITI50, *[0] * 11, 100, 170, 10]],
    # The second yields on this path.
    "superelastic": [
        [*NITINOL, 690, 0],
        [*NITINOL[:4], 0.005, *NITINOL[5:], 0, 0, 0, 2, 520, 0.024, 600, 0.04],
    ],
}
# The temperature and strain at the end of each increment: load, turn, cool, heat, reverse.
PATH = [
    (300, [0.02, -0.008, -0.009, 0.004, 0, 0.002]),
    (295, [0.018, -0.006, -0.01, 0.02, 0.005, 0]),
    (200, [0.018, -0.006, -0.01, 0.02, 0.005, 0]),
    (290, [0.01, -0.004, -0.005, 0.012, 0.003, 0]),
    (310, [-0.02, 0.009, 0.008, 0, -0.004, 0.001]),
]

for props in LATER_CARDS[sys.argv[1]] if sys.argv[1:] else CARDS:
    material = sma.Material(props)
    for family in sma.Family:
        ndi, nshr = family.value
        statev, strain, temp = sma.new_state(), np.zeros(ndi + nshr), 300
        assert statev.shape == (sma.NSTATV,) and sma.new_iterate().shape == (sma.NITERATE,)
        if sys.argv[1:]:
            statev = material.new_state()
        for end_temp, end in PATH:
            dstrain = (np.array(end[:ndi] + end[3 : 3 + nshr]) - strain).round(6)
            dtemp = end_temp - temp
            result = material.update(
                statev, strain, dstrain, temp, dtemp, family=family, iterate=None, reports=True
            )
            assert result.converged and result.reports is not None
            assert result.reports["status"] == 0
            assert result.tangent.shape == (ndi + nshr, ndi + nshr)
            start = [ndi, nshr, temp, dtemp, *strain, *dstrain, *statev]
            row = [*start, *result.stress, *result.statev, *material.props]
            print(",".join(repr(float(x)).removesuffix(".0") for x in row))
            statev, strain, temp = result.statev, (strain + dstrain).round(6), end_temp

try:
    sma.Material([*NITI50[:6], 236, *NITI50[7:]])
except sma.Error as error:
    assert (error.status, error.point) == (-107, None)
else:
    raise SystemExit("Mf above Ms was accepted")
