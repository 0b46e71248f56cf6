"""Materials and their updates."""

import ctypes
import enum
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import LONGEST_MESSAGE, NITERATE, NSTATV, OK, REPORT, Error, Law, library

Array = NDArray[np.float64]


class Family(enum.Enum):
    """An element family, as its numbers of normal and of shear components."""

    SOLID = 3, 3
    PLANE_STRAIN = 3, 1
    PLANE_STRESS = 2, 1
    AXISYMMETRIC_SHELL = 2, 0
    BEAM = 1, 1
    TRUSS = 1, 0


@dataclass(frozen=True, eq=False)
class Result:
    """The end of an increment. The leading axes of each array run over the points."""

    stress: Array
    statev: Array
    tangent: Array
    """`tangent[..., i, j]` is the derivative of stress i by strain j."""
    converged: bool
    """False while parallel projection is still iterating at some point."""
    reports: NDArray[np.void] | None
    """If asked for, a record a point with the fields of `SmaReport`."""


def new_state(*shape: int) -> Array:
    """Virgin austenite of the Boyd-Lagoudas law. `Material.new_state` serves either law."""
    return np.zeros((*shape, NSTATV))


def new_iterate(*shape: int) -> Array:
    """What parallel projection remembers between calls. Take a new one for each increment."""
    return np.zeros((*shape, NITERATE))


class Material:
    """An alloy, from its constants in PROPS order. Immutable, so threads can share one."""

    def __init__(self, props: Sequence[float] | Array) -> None:
        values = np.array(props, dtype=np.float64)
        if values.ndim != 1:
            raise ValueError(f"props has shape {values.shape} but must be a flat list of constants")
        self._props: tuple[float, ...] = tuple(values.tolist())
        self._handle = ctypes.c_void_p()
        message = ctypes.create_string_buffer(LONGEST_MESSAGE)
        status = library.sma_material_new(
            values.ctypes.data, values.size, self._handle, message, len(message)
        )
        if status != OK:
            raise Error(message.value.decode(), status)
        self._law = Law(library.sma_props_law(values.ctypes.data, values.size))
        self._nstatv: int = library.sma_material_nstatv(self._handle)
        # Not at exit, when a daemon thread may still be using it.
        weakref.finalize(self, library.sma_material_free, self._handle).atexit = False

    @property
    def props(self) -> tuple[float, ...]:
        """The constants, as they were given."""
        return self._props

    @property
    def law(self) -> Law:
        """The law that the constants are for."""
        return self._law

    @property
    def nstatv(self) -> int:
        """The number of state variables of a point."""
        return self._nstatv

    def __repr__(self) -> str:
        return f"Material({list(self._props)})"

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy must make its own handle.
        return type(self), (self._props,)

    def new_state(self, *shape: int) -> Array:
        """The state variables of virgin austenite."""
        return np.zeros((*shape, self._nstatv))

    def begin_step(
        self, statev: ArrayLike, strain: ArrayLike, step: int, *, family: Family = Family.SOLID
    ) -> Array:
        """The state with which step 1, 2, and so on opens, at the total strain `strain`.

        It is `statev`, unless the card anneals in this step, which makes `strain` free of stress.
        """
        ndi, nshr = family.value
        state = self._own_state(statev)
        strains = _fitted("strain", strain, state.shape[:-1], ndi + nshr)
        for point in np.ndindex(state.shape[:-1]):
            status = library.sma_begin_step(
                state[point].ctypes.data, strains[point].ctypes.data, step, self._handle, ndi, nshr
            )
            if status < 0:
                raise _error(library.sma_status_text(status), status, point)
        return state

    def update(
        self,
        statev: ArrayLike,
        strain: ArrayLike,
        dstrain: ArrayLike,
        temp: ArrayLike,
        dtemp: ArrayLike = 0.0,
        *,
        family: Family = Family.SOLID,
        iterate: Array | None = None,
        reports: bool = False,
    ) -> Result:
        """Take points through one increment, from `statev`, `strain` and `temp` at its start.

        The points are the leading axes of `statev`, and the other arguments broadcast to them.
        Strains are in Voigt order 11, 22, 33, 12, 13, 23, with engineering shear.

        Without `iterate` this is return mapping. With it, the call is one step of parallel
        projection, and `iterate` is the only argument that it changes.
        """
        ndi, nshr = family.value
        ntens, points = ndi + nshr, np.shape(statev)[:-1]
        inputs = [
            _fitted("strain", strain, points, ntens),
            _fitted("dstrain", dstrain, points, ntens),
            _fitted("temp", temp, points),
            _fitted("dtemp", dtemp, points),
        ]
        return self._run(
            library.sma_update_batch, statev, inputs, ntens, [ndi, nshr], iterate, reports
        )

    def update_incremental(
        self,
        statev: ArrayLike,
        stress: ArrayLike,
        dstrain: ArrayLike,
        temp: ArrayLike,
        dtemp: ArrayLike = 0.0,
        *,
        family: Family = Family.SOLID,
        iterate: Array | None = None,
        reports: bool = False,
    ) -> Result:
        """`update` from the stress at the start of the increment, in place of the total strain."""
        ntens, points = sum(family.value), np.shape(statev)[:-1]
        inputs = [
            _fitted("dstrain", dstrain, points, ntens),
            _fitted("temp", temp, points),
            _fitted("dtemp", dtemp, points),
        ]
        start = _fitted("stress", stress, points, ntens)
        batch = library.sma_update_incremental
        return self._run(batch, statev, inputs, ntens, [*family.value], iterate, reports, start)

    def update_finite(
        self,
        statev: ArrayLike,
        defgrad0: ArrayLike,
        defgrad1: ArrayLike,
        temp: ArrayLike,
        dtemp: ArrayLike = 0.0,
        *,
        iterate: Array | None = None,
        reports: bool = False,
    ) -> Result:
        """`update` for solids at large deformation, from F at the start and at the end.

        `defgrad[..., i, j]` is the derivative of position i by reference position j. The result
        has the second Piola-Kirchhoff stress, and its derivative by the Green strain.
        """
        points = np.shape(statev)[:-1]
        inputs = [
            # The library takes them column by column.
            np.ascontiguousarray(_fitted("defgrad0", defgrad0, points, 3, 3).swapaxes(-1, -2)),
            np.ascontiguousarray(_fitted("defgrad1", defgrad1, points, 3, 3).swapaxes(-1, -2)),
            _fitted("temp", temp, points),
            _fitted("dtemp", dtemp, points),
        ]
        return self._run(library.sma_update_finite_batch, statev, inputs, 6, [], iterate, reports)

    def _own_state(self, statev: ArrayLike) -> Array:
        shape = np.shape(statev)
        if shape[-1:] != (self._nstatv,):
            raise ValueError(
                f"statev has shape {shape}, but this material has {self._nstatv} state variables: "
                "make it with the material's new_state"
            )
        return np.array(statev, dtype=np.float64, order="C")

    def _run(
        self,
        batch: Callable[..., int],
        statev: ArrayLike,
        inputs: list[Array],
        ntens: int,
        family: list[int],
        iterate: Array | None,
        reports: bool,
        start_stress: Array | None = None,
    ) -> Result:
        """Calls one of the library's batch entries, whose arguments all have one order."""
        state = self._own_state(statev)
        points = state.shape[:-1]
        if iterate is not None:
            _check_iterate(iterate, (*points, NITERATE))
        stress, tangent = np.empty((*points, ntens)), np.empty((*points, ntens, ntens))

        def call(records: NDArray[np.void] | None) -> int:
            if start_stress is not None:
                stress[...] = start_stress
            return batch(
                state.size // self._nstatv,
                *[array.ctypes.data for array in (stress, state, tangent, *inputs)],
                self._handle,
                *family,
                *[None if array is None else array.ctypes.data for array in (iterate, records)],
            )

        records = np.zeros(points, REPORT) if reports else None
        status = call(records)
        if status < 0:
            if records is None:
                # Reports take time, so they are fetched only now. A bad point is as it was.
                state[...] = statev
                records = np.zeros(points, REPORT)
                call(records)
            raise _first_error(records)
        return Result(stress, state, tangent.swapaxes(-1, -2), status == OK, records)


def _fitted(name: str, value: ArrayLike, points: tuple[int, ...], *components: int) -> Array:
    """`value` for each point, packed. Components never broadcast: that would hide a slip."""
    array, shape = np.asarray(value, dtype=np.float64), (*points, *components)
    if not components or array.shape[-len(components) :] == components:
        try:
            return np.require(np.broadcast_to(array, shape), requirements=["C", "ALIGNED"])
        except ValueError:
            pass
    raise ValueError(f"{name} has shape {array.shape}, which does not fit {shape}")


def _check_iterate(iterate: Array, shape: tuple[int, ...]) -> None:
    """It is updated in place, so a converted copy would silently lose the step."""
    usable = isinstance(iterate, np.ndarray) and iterate.dtype == np.float64
    if not (usable and iterate.shape == shape and iterate.flags["CARRAY"]):
        raise ValueError(
            f"iterate must be a writable, contiguous float64 array of shape {shape}: "
            "make it with sma.new_iterate"
        )


def _first_error(records: NDArray[np.void]) -> Error:
    flat = records.reshape(-1)
    first = int(np.argmax(flat["status"] < 0))
    message = ctypes.create_string_buffer(LONGEST_MESSAGE)
    library.sma_report_message(flat[first:].ctypes.data, message, len(message))
    point = tuple(int(i) for i in np.unravel_index(first, records.shape))
    return _error(message.value, int(flat["status"][first]), point)


def _error(message: bytes, status: int, point: tuple[int, ...]) -> Error:
    place = f"point {', '.join(map(str, point))}: " if point else ""
    return Error(place + message.decode(), status, point)
