"""Shape memory alloy materials, for many points at once, on NumPy arrays."""

from ._constants import Constant, constants
from ._library import NITERATE, NSTATV, NSTATV_MAX, Error, Flag, Law
from ._material import Family, Material, Result, new_iterate, new_state

__all__ = [
    "NITERATE",
    "NSTATV",
    "NSTATV_MAX",
    "Constant",
    "Error",
    "Family",
    "Flag",
    "Law",
    "Material",
    "Result",
    "constants",
    "new_iterate",
    "new_state",
]
