"""A floor plan as square cells. A point on it is a complex number, x + iy, in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import distance_transform_edt

from wearlab.arrays import Bools, Complexes, Floats, Ints


@dataclass(frozen=True, eq=False)
class Grid:
    """All that is not free is blocked: occupied cells, unknown ones, and all beyond the edge."""

    free: Bools  # (rows, columns), the lowest row first
    cell_m: float = 1.0
    origin: complex = 0j  # its lower left corner
    yaw_rad: float = 0.0

    def centres(self, rows: ArrayLike, columns: ArrayLike) -> Complexes:
        cells = np.add(columns, 0.5) + 1j * np.add(rows, 0.5)
        return np.asarray(self.origin + cells * self.cell_m * np.exp(1j * self.yaw_rad))

    def cells(self, points: ArrayLike) -> tuple[Ints, Ints]:
        """The row and the column of each point, which may lie beyond the edge."""
        cells = np.subtract(points, self.origin) * (np.exp(-1j * self.yaw_rad) / self.cell_m)
        return np.floor(cells.imag).astype(int), np.floor(cells.real).astype(int)

    @cached_property
    def clearance_m(self) -> Floats:
        """From each cell's centre to the nearest edge or corner of a blocked cell."""
        # That point is a corner or the middle of a side, so a grid of half cells holds it.
        halves = np.pad(self.free.repeat(2, axis=0).repeat(2, axis=1), 1)
        points = halves[1:, 1:] & halves[1:, :-1] & halves[:-1, 1:] & halves[:-1, :-1]
        return np.asarray(distance_transform_edt(points)[1::2, 1::2] * self.cell_m / 2)

    @cached_property
    def to_wall_m(self) -> Floats:
        """The same, but from within a blocked cell it is the way back to a free one."""
        within_m = (distance_transform_edt(~self.free) - 0.5) * self.cell_m
        return np.where(self.free, self.clearance_m, within_m)
