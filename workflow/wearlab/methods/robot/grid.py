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
        """Return the row and the column of each point, which may lie beyond the edge."""
        cells = np.subtract(points, self.origin) * (np.exp(-1j * self.yaw_rad) / self.cell_m)
        return np.floor(cells.imag).astype(int), np.floor(cells.real).astype(int)

    @cached_property
    def clearance_m(self) -> Floats:
        """From each cell's centre to the nearest edge or corner of a blocked cell."""
        # That point is a corner or the middle of a side, so a grid of half cells holds it.
        halves = np.pad(self.free.repeat(2, axis=0).repeat(2, axis=1), 1)
        points = halves[1:, 1:] & halves[1:, :-1] & halves[:-1, 1:] & halves[:-1, :-1]
        return np.asarray(distance_transform_edt(points)[1::2, 1::2] * self.cell_m / 2)

    def to_wall_m(self, points: ArrayLike) -> Floats:
        """The same from each point's cell, but from a blocked one it is the way back out."""
        (rows, columns), (height, width) = self.cells(points), self.free.shape
        on_rows, on_columns = rows.clip(0, height - 1), columns.clip(0, width - 1)
        beyond = np.maximum(abs(rows - on_rows), abs(columns - on_columns))
        return np.asarray(self._to_wall_m.take(on_rows * width + on_columns) + beyond * self.cell_m)

    @cached_property
    def _to_wall_m(self) -> Floats:
        within_m = (distance_transform_edt(~self.free) - 0.5) * self.cell_m
        return np.where(self.free, self.clearance_m, within_m)
