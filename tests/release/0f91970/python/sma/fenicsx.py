"""The material at the integration points of a FEniCSx mesh, in 3D and at small strain.

It serves FEniCSx 0.5 and the current interface. `import sma` does not need FEniCSx; this does.
"""

# First, since a FEniCSx that pip installed finds the MPI library through it.
from mpi4py import MPI

# isort: split
import basix
import dolfinx
import numpy as np
import ufl
from dolfinx import fem, mesh
from numpy.typing import ArrayLike

from ._material import Array, Material, new_iterate

__all__ = ["Points", "displacement_space", "strain"]

_OLD = dolfinx.__version__.startswith("0.5.")


def displacement_space(domain: mesh.Mesh, degree: int = 1) -> fem.FunctionSpace:
    """Lagrange elements with three components."""
    if _OLD:
        return fem.VectorFunctionSpace(domain, ("Lagrange", degree))
    return fem.functionspace(domain, ("Lagrange", degree, (3,)))


def strain(u: ufl.core.expr.Expr) -> ufl.core.expr.Expr:
    """Voigt order 11, 22, 33, 12, 13, 23, with engineering shear."""
    g = ufl.grad(u)
    shears = [g[i, j] + g[j, i] for i, j in [(0, 1), (0, 2), (1, 2)]]
    return ufl.as_vector([g[0, 0], g[1, 1], g[2, 2], *shears])


class Points:
    """This rank's integration points under the displacement `u`, on parallel projection.

    Integrate `stress` and `tangent` over `dx`, which has their quadrature rule. A temperature is
    one number, or one for each point, cell after cell. Each rank updates its ghost cells too, so
    no point's state is ever communicated.
    """

    def __init__(
        self, material: Material, u: fem.Function, temperature: ArrayLike, degree: int = 2
    ) -> None:
        self._domain = domain = u.function_space.mesh
        if (domain.topology.dim, u.ufl_shape) != (3, (3,)):
            raise ValueError(
                f"u has shape {u.ufl_shape} on cells of dimension {domain.topology.dim}, "
                "but must be a displacement in 3D"
            )
        cell = getattr(basix.CellType, domain.topology.cell_type.name)
        rule, _ = basix.make_quadrature(cell, degree)
        cell_map = domain.topology.index_map(3)
        self._cells = np.arange(cell_map.size_local + cell_map.num_ghosts, dtype=np.int32)
        self._expression = fem.Expression(strain(u), rule)
        self._tangent = _field(domain, degree, 36)

        metadata = {"quadrature_degree": degree, "quadrature_scheme": "default"}
        self.dx = ufl.Measure("dx", domain, metadata=metadata)
        self.stress = _field(domain, degree, 6)
        self.tangent = ufl.as_matrix(
            [[self._tangent[6 * i + j] for j in range(6)] for i in range(6)]
        )

        count = len(self._cells) * len(rule)
        self._material = material
        self._converged = material.new_state(count), np.zeros((count, 6)), _copy(temperature)
        self._trial, self._iterate = self._converged, new_iterate(count)

    @property
    def statev(self) -> Array:
        """The state at the end of the last accepted increment, a row a point."""
        return self._converged[0]

    def begin_step(self, step: int) -> None:
        """Open step 1, 2, and so on. Only a superelastic card with annealing steps needs it."""
        statev, old_strain, old_temperature = self._converged
        statev = self._material.begin_step(statev, old_strain, step)
        self._converged = statev, old_strain, old_temperature
        self.restart()

    def update(self, temperature: ArrayLike) -> bool:
        """Fill `stress` and `tangent` for the present `u`. Call it once for each linear solve.

        All ranks must call it. True once every point on every rank has converged.
        """
        statev, old_strain, old_temperature = self._converged
        where = (self._cells,) if _OLD else (self._domain, self._cells)
        new_strain, new_temperature = self._expression.eval(*where), _copy(temperature)
        new_strain = new_strain.reshape(-1, 6)
        result = self._material.update(
            statev,
            old_strain,
            new_strain - old_strain,
            old_temperature,
            new_temperature - old_temperature,
            iterate=self._iterate,
        )
        _fill(self.stress, result.stress, 6)
        _fill(self._tangent, result.tangent, 36)
        self._trial = result.statev, new_strain, new_temperature
        return bool(self._domain.comm.allreduce(result.converged, MPI.LAND))

    def accept(self) -> None:
        """End the increment at the last update, and begin the next."""
        self._converged = self._trial
        self.restart()

    def restart(self) -> None:
        """Begin the increment again, as after a cutback. Putting `u` back is up to the caller."""
        self._trial = self._converged
        self._iterate = new_iterate(len(self.statev))


def _copy(temperature: ArrayLike) -> Array:
    """The caller may well change its array in place for the next increment."""
    return np.array(temperature, dtype=np.float64)


def _field(domain: mesh.Mesh, degree: int, size: int) -> fem.Function:
    if _OLD:
        cell = domain.ufl_cell()
        element = ufl.VectorElement("Quadrature", cell, degree, dim=size, quad_scheme="default")
        return fem.Function(fem.FunctionSpace(domain, element))
    from basix.ufl import quadrature_element

    element = quadrature_element(domain.basix_cell(), (size,), "default", degree)
    return fem.Function(fem.functionspace(domain, element))


def _fill(field: fem.Function, values: Array, size: int) -> None:
    dofs = field.function_space.dofmap.list
    points = dofs.array if _OLD else dofs.reshape(-1)
    field.x.array.reshape(-1, size)[points] = values.reshape(-1, size)
