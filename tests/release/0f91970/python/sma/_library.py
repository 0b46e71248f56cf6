"""The C library, as sma.h declares it."""

import ctypes
import enum
import importlib.util
import os
from ctypes import POINTER, c_char_p, c_int32, c_size_t, c_void_p

import numpy as np

NSTATV = 12
NSTATV_MAX = 24
NITERATE = 32
OK = 0
LONGEST_MESSAGE = 256


class Law(enum.IntEnum):
    """A material law. The constants tell which one they are for."""

    LAGOUDAS = 0
    SUPERELASTIC = 1


class Flag(enum.IntFlag):
    """What a point did, as summed in the `flags` of its report."""

    FORWARD = 1
    REVERSE = 2
    APEX = 4
    BOUND = 8
    SAFEGUARD = 16
    SLIP = 32
    PLASTIC = 64


# SmaReport
REPORT = np.dtype(
    [
        ("status", "i4"),
        ("local_steps", "i4"),
        ("flags", "i4"),
        ("bad_index", "i4"),
        ("bad_value", "f8"),
        ("residual", "f8"),
        ("dstress_dtemp", "f8", 6),
        ("elastic_energy", "f8"),
        ("dissipation", "f8"),
        ("heat", "f8"),
        ("dheat_dstrain", "f8", 6),
        ("dheat_dtemp", "f8"),
        ("reserved", "f8", 4),
    ]
)


class Error(ValueError):
    """The library refused the constants, or a point.

    `status` is the code from sma.h. `point` is the index of the first bad point, if any.
    """

    def __init__(self, message: str, status: int, point: tuple[int, ...] | None = None) -> None:
        # All three go into `args`, so that the error can be sent between processes.
        super().__init__(message, status, point)
        self.status, self.point = status, point

    def __str__(self) -> str:
        return str(self.args[0])


def _path() -> str:
    if chosen := os.environ.get("SMA_LIBRARY"):
        return chosen
    bundled = importlib.util.find_spec(f"{__package__}._libsma")
    if bundled is None or bundled.origin is None:
        raise ImportError(
            "sma has no library beside it: install the package with pip, "
            "or set SMA_LIBRARY to the path of libsma.so"
        )
    return bundled.origin


library = ctypes.CDLL(_path())
for name, result, arguments in [
    ("material_new", c_int32, [c_void_p, c_int32, POINTER(c_void_p), c_char_p, c_size_t]),
    ("material_free", None, [c_void_p]),
    ("material_nstatv", c_int32, [c_void_p]),
    ("props_law", c_int32, [c_void_p, c_int32]),
    ("props_required", c_int32, [c_int32]),
    ("prop_name", c_char_p, [c_int32, c_int32]),
    ("prop_rule", c_char_p, [c_int32, c_int32]),
    ("begin_step", c_int32, [c_void_p, c_void_p, c_int32, c_void_p, c_int32, c_int32]),
    ("update_batch", c_int32, [c_size_t, *[c_void_p] * 8, c_int32, c_int32, *[c_void_p] * 2]),
    ("update_finite_batch", c_int32, [c_size_t, *[c_void_p] * 10]),
    ("update_incremental", c_int32, [c_size_t, *[c_void_p] * 7, *[c_int32] * 2, *[c_void_p] * 2]),
    ("report_message", c_void_p, [c_void_p, c_char_p, c_size_t]),
    ("status_text", c_char_p, [c_int32]),
]:
    function = getattr(library, f"sma_{name}")
    function.restype, function.argtypes = result, arguments
