"""Prints increments of CalculiX's @SMA_PP: projection_states.py LIBRARY

A row has the increment's number, the strains at its start and end, and the 64 variables that a
restart file would hold. Then come the stress and the first 24 variables after the increment's first
call, and the constants.
"""

import ctypes
import sys

# fmt: off
CARDS = [
    [32500, 23000, 0.33, 22e-6, 300, 226, 194, 241, 290, 0.033, -0.1155, *[0] * 11, 100, 170],
    [62857, 0.33, 27778, 0.33, 0.046, 6.52, 460, 500, 300, 6.52, 240, 210, 0, 0,
     0, 2, 700, 0.072, 900, 0.1],
]
# fmt: on
DIRECTION = [1, -0.45, -0.5, 0.15, 0.05, -0.1]
update = ctypes.CDLL(sys.argv[1]).PP


def reals(*values: float) -> ctypes.Array[ctypes.c_double]:
    return (ctypes.c_double * len(values))(*values)


def call(
    card: list[float], number: int, strains: list[float], stored: list[float], state: list[float]
) -> list[float]:
    """The stress and xstate after one call, at T0."""
    zero, one, kode, nstate = (ctypes.byref(ctypes.c_int(n)) for n in (0, 1, -100 - len(card), 64))
    stress, xstate, zeros = reals(*[0] * 6), reals(*state), reals(*[0] * 21)
    # fmt: off
    update(
        b"@SMA_PP", one, one, kode, reals(*card), reals(*strains[6:]), reals(*strains[:6]), zeros,
        None, None, None, None, zero, zeros, reals(1), reals(number), zeros, zero, zero, one,
        nstate, reals(*stored), xstate, stress, reals(*[0] * 21), zero, None, None, reals(-1), None,
    )
    # fmt: on
    return [*stress, *xstate]


for constants in CARDS:
    state, last = [0.0] * 64, 0.0
    for increment, size in enumerate([0.02, 0.05, 0.085, 0.04, 0.015, 0.03], 1):
        ends = [e * share for e in (last, size) for share in DIRECTION]
        first = call(constants, increment, ends, state, state)
        print(*map(repr, [increment, *ends, *state, *first[:30], *constants]), sep=",")
        # An overshoot and its correction leave an iterate behind, as a host's iterations do.
        overshot = ends[:6] + [2 * e for e in ends[6:]]
        current = first[6:]
        for strains in (overshot, ends, ends):
            current = call(constants, increment, strains, state, current)[6:]
        state, last = current, size
