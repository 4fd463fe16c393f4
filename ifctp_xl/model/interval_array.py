"""Many intervals at once, and reading them from whatever a program passes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifctp_xl.model.arrays import Bools, Floats, Ints, frozen
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.interval import Interval


@dataclass(frozen=True, eq=False)
class Intervals:
    """One interval for each source, destination or lane. NaN means that none was given."""

    low: Floats
    high: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "low", frozen(self.low))
        object.__setattr__(self, "high", frozen(self.high))

    @property
    def centre(self) -> Floats:
        return (self.low + self.high) / 2

    @property
    def width(self) -> Floats:
        return (self.high - self.low) / 2

    def at(self, entries: Ints) -> Intervals:
        return Intervals(self.low[entries], self.high[entries])

    def total(self, amounts: Floats | Bools | float = 1.0) -> Interval:
        """The sum of each interval times its amount. One that was not given adds nothing."""
        return Interval(np.nansum(self.low * amounts), np.nansum(self.high * amounts))

    def __len__(self) -> int:
        return len(self.low)

    def __getitem__(self, index: int) -> Interval:
        return Interval(self.low[index], self.high[index])


Figures: TypeAlias = Intervals | Interval | float | Sequence[Any] | NDArray[Any]
"""Nested lists or an array of numbers, (low, high) pairs, Intervals or None; or one for all."""


def ends(figures: Figures | None, shape: tuple[int, ...], name: str) -> Floats:
    """The figures as an array of the given shape, with low and high on an extra last axis."""
    if isinstance(figures, Intervals):
        figures = np.stack([figures.low, figures.high], axis=-1)
    if isinstance(figures, Interval):
        return np.broadcast_to([figures.low, figures.high], (*shape, 2))
    try:
        array = np.asarray(figures, dtype=float)
    except (TypeError, ValueError):
        array = None
    if array is not None and array.shape == (*shape, 2):
        return array
    if array is not None and array.shape in (shape, ()):
        return np.broadcast_to(array[..., None], (*shape, 2))

    if not shape:
        raise InputError(
            f"{name} is {figures!r}. Give a number, a (low, high) pair or an Interval."
        )
    if array is not None or not isinstance(figures, list | tuple | np.ndarray):
        found = f"has shape {array.shape}" if array is not None else f"is {figures!r}"
        raise InputError(f"{name} {found}. It needs shape {shape}, or {(*shape, 2)} for ranges.")
    if len(figures) != shape[0]:
        raise InputError(f"{name} has {len(figures)} entries. It needs {shape[0]}.")
    return np.stack([ends(part, shape[1:], f"{name}[{i}]") for i, part in enumerate(figures)])
