"""Names for the array types that the whole package passes around."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]

_T = TypeVar("_T", bound=np.generic)


def frozen(values: NDArray[_T]) -> NDArray[_T]:
    """A read-only copy, so that a value cannot change after it was validated."""
    copy = values.copy()
    copy.flags.writeable = False
    return copy


def significant(values: Floats, digits: int) -> Floats:
    """Round each value to a number of significant digits."""
    roundable = np.isfinite(values) & (np.abs(values) > 1e-200)
    safe = np.where(roundable, values, 1.0)
    shift = digits - 1 - np.floor(np.log10(np.abs(safe)))
    up, down = 10.0 ** np.maximum(shift, 0), 10.0 ** np.maximum(-shift, 0)
    return np.where(roundable, np.round(safe * up / down) * down / up, values)
