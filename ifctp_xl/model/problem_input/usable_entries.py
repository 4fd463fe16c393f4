"""The pairs of lane and product that can carry something, found without listing the others.

Products are taken 64 at a time, as the bits of one number for each place and lane.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ifctp_xl.model.arrays import Bools, Ints
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.formatting import counted
from ifctp_xl.model.tables import Tables

MOST_USABLE = 1_000_000
"""Pairs of lane and product. With one product, every lane is one."""
MOST_PLACE_ENTRIES = 10_000_000
"""Places times products: a result's arrays have a figure for each."""

_Bits = NDArray[np.uint64]
_BLOCK = 64


def check_size(tables: Tables) -> None:
    """Before anything is spread over the places and products."""
    if (size := tables.keys("place").size) > MOST_PLACE_ENTRIES:
        places, products = counted(len(tables.places), "place"), len(tables.products)
        raise InputError(
            f"{places} and {counted(products, 'product')} make {size:,} pairs, and the limit is "
            f"{MOST_PLACE_ENTRIES:,}. Group products that are shipped alike."
        )


def usable_entries(tables: Tables) -> Ints:
    """Sorted. The lane takes the product, which can get to it from a source that has some, and on
    from it to a destination that needs some. The lanes' rules play no part."""
    keys, found, count = tables.keys("lane"), [], 0
    if keys.products == 1:
        if keys.rows > MOST_USABLE:
            raise InputError(
                f"There are {keys.rows:,} lanes, and the limit is {MOST_USABLE:,}. "
                "Leave out those that are never used."
            )
        return np.arange(keys.rows)
    for first, bits in _usable_bits(tables):
        if (count := count + int(np.bitwise_count(bits).sum())) > MOST_USABLE:
            raise InputError(
                f"More than {MOST_USABLE:,} pairs of lane and product could carry something, which "
                "is the limit. Leave out lanes that are never used, or group products that are "
                "shipped alike."
            )
        lanes = np.flatnonzero(bits)
        unpacked = np.unpackbits(bits[lanes, None].view(np.uint8), axis=1, bitorder="little")
        product, lane = np.nonzero(unpacked.T)
        found.append(keys.entry(lanes[lane], first + product))
    return np.concatenate(found)


def _usable_bits(tables: Tables) -> Iterator[tuple[int, _Bits]]:
    """For each block of products: its first, and those that each lane can carry."""
    (start, end), carries = tables.lanes.T, tables["carries"]
    m, n, keys = len(tables.sources), len(tables.destinations), carries.keys
    made, wanted = (
        tables[name].keys.grid(tables[name].spread()[:, 1] > 0) for name in ("supply", "demand")
    )
    carried = carries.data[:, 0] > 0
    shared, lane = carried[: keys.rows], keys.row(carries.entries)
    exceptions = carries.entries[carried[keys.rows :] != shared[lane]]
    for first in range(0, keys.products, _BLOCK):
        block, taken = slice(first, first + _BLOCK), np.where(shared, ~np.uint64(0), np.uint64(0))
        own = exceptions[keys.product(exceptions) // _BLOCK == first // _BLOCK]
        np.bitwise_xor.at(taken, keys.row(own), _bit(keys.product(own) - first))
        behind = _reach(made[block], len(tables.depots), start, end - n, taken)
        ahead = _reach(wanted[block], len(tables.depots), end, start - m, taken)
        yield first, taken & behind[start] & ahead[end]


def _reach(held: Bools, depots: int, near: Ints, depot: Ints, taken: _Bits) -> _Bits:
    """The products at each place of one side, and then those that lanes link to each depot.

    Each lane has a `near` end on that side, and a far end that is a `depot` or else negative.
    """
    own = np.bitwise_or.reduce(held * _bit(np.arange(len(held)))[:, None], axis=0)
    bits, lanes = np.append(own, np.zeros(depots, np.uint64)), np.flatnonzero(depot >= 0)
    while True:
        before = bits.copy()
        np.bitwise_or.at(bits, len(own) + depot[lanes], before[near[lanes]] & taken[lanes])
        if np.array_equal(before, bits):
            return bits


def _bit(places: Ints) -> _Bits:
    return np.uint64(1) << places.astype(np.uint64)
