"""What a scenario's Where names: places, lanes, carriers and products."""

import re

import numpy as np

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.arrays import Bools, Ints
from ifctp_xl.model.errors import InputError
from ifctp_xl.model.formatting import listed
from ifctp_xl.model.keyed import Keyed, Keys
from ifctp_xl.reading.side_sheets.lane_lookup import LaneLookup, suggestion
from ifctp_xl.reading.values.cells import key_of, name_key, name_of

_ARROW = re.compile(r" to | ?(?:->|→|>) ?")
_OF_A_PRODUCT = re.compile(r"(.*?) ?\(([^()]*)\)")
_Part = tuple[Bools, str]
"""The rows meant, and the same in words."""


class Where:
    """For one column, of the table `noun`. With `site`, it is of the sources and the depots."""

    def __init__(self, lookup: LaneLookup, noun: str, by_product: bool, among: Ints | None) -> None:
        """A product alone means those of its entries that are `among` some, or else them all."""
        self._lookup, self._noun, problem = lookup, noun, lookup.problem
        self._names = problem.starts if noun == "site" else getattr(problem, f"{noun}s")
        self._products = problem.products if by_product else ()
        self._among = among
        self._keys = Keys(len(self._names), len(self._products) or 1)
        self.chosen = self.exact = Keyed(self._keys, np.zeros(self._keys.rows, dtype=bool))
        """True for what is meant, and for what was named by both its place and its product."""

    def read(self, cell: Cell) -> str:
        """Chooses what the cell names, and says it in words. Raises InputError with a remedy."""
        if (whole := self._choose(key_of(cell))) is not None:
            return whole
        if key_of(cell) in ("", "all"):
            return self._add(self._everywhere)
        parts = []
        for text in name_of(cell).strip("; ").split(";"):
            if (part := self._choose(key_of(text))) is None:
                raise InputError(self._unknown(text))
            parts.append(part)
        return listed(parts)

    @property
    def _everywhere(self) -> _Part:
        return np.ones(self._keys.rows, dtype=bool), f"every {self._noun}"

    def _choose(self, key: str) -> str | None:
        if (part := self._owners(key)) is not None:
            return self._add(part)
        both = _OF_A_PRODUCT.fullmatch(key)
        place, product = both.groups() if both else ("all", key)
        if (index := self._lookup.products.get(product)) is None:
            return None
        if not self._products:
            raise InputError("All products share this figure: leave the product out.")
        if (part := self._everywhere if place == "all" else self._owners(place)) is None:
            return None
        entries = self._keys.entry(np.flatnonzero(part[0]), index)
        if place == "all" and self._among is not None:
            entries = self._among[self._keys.product(self._among) == index]
        own = Keyed(self._keys, np.repeat([False, True], [self._keys.rows, len(entries)]), entries)
        self.chosen = self.chosen.combined(own, np.logical_or)
        self.exact = self.exact if place == "all" else self.exact.combined(own, np.logical_or)
        return f"{part[1]} ({self._products[index]})"

    def _add(self, part: _Part) -> str:
        self.chosen = self.chosen.combined(Keyed(self._keys, part[0]), np.logical_or)
        return part[1]

    def _owners(self, key: str) -> _Part | None:
        if self._noun == "lane":
            return self._lanes(key) or self._carried(key)
        if self._noun == "place":  # Places of two kinds may share a name.
            named = np.array([name_key(name) == key for name in self._names])
            return (named, self._names[named.argmax()]) if named.any() else None
        known = getattr(self._lookup, "starts" if self._noun == "site" else f"{self._noun}s")
        if (index := known.get(key)) is None:
            return None
        return np.arange(len(self._names)) == index, self._names[index]

    def _lanes(self, key: str) -> _Part | None:
        lookup, problem = self._lookup, self._lookup.problem
        (starts, ends), i, j = problem.lanes.T, lookup.starts.get(key), lookup.ends.get(key)
        if i is not None and j is not None:
            if key in lookup.depots:
                return (starts == i) | (ends == j), f"the lanes through {problem.starts[i]}"
            raise InputError(f'It names both ends: type "from {key}" or "to {key}".')
        if i is None and j is None:
            i = lookup.starts.get(key.removeprefix("from "))
            j = lookup.ends.get(key.removeprefix("to "))
        if i is not None:
            return starts == i, f"the lanes from {problem.starts[i]}"
        if j is not None:
            return ends == j, f"the lanes to {problem.ends[j]}"
        for arrow in _ARROW.finditer(key):
            if lanes := lookup.between(key[: arrow.start()], key[arrow.end() :]):
                i, j = problem.lanes[lanes[0]]
                return (starts == i) & (ends == j), f"{problem.starts[i]} to {problem.ends[j]}"
        return None

    def _carried(self, key: str) -> _Part | None:
        """`Rail`, `by Rail`, or `A to B by Rail`."""
        carriers = self._lookup.problem.carrier
        for name in filter(None, np.unique(carriers).tolist()):
            by = name_key(name)
            if key in (by, f"by {by}"):
                return carriers == name, f"the lanes by {name}"
            rest = key.removesuffix(f" by {by}")
            part = self._lanes(rest) if rest != key else None
            if part and (chosen := part[0] & (carriers == name)).any():
                return chosen, f"{part[1]} by {name}"
        return None

    def _unknown(self, text: str) -> str:
        problem, kinds, names = self._lookup.problem, [self._noun], self._names
        if self._noun == "site":
            kinds = ["source", *["depot"] * bool(problem.depots)]
        elif self._noun == "lane":
            carriers = [*filter(None, np.unique(problem.carrier).tolist())]
            names = [*problem.places, *carriers]
            kinds = ["source", *["depot"] * bool(problem.depots), "destination"]
            kinds += [*["carrier"] * bool(carriers), "lane (A to B)"]
        kinds += ["product"] * bool(self._products)
        hint = suggestion(text, [*names, *self._products])
        return f'"{text.strip()}" is no {listed(kinds, "or", len(kinds))}.{hint} Give one, or all.'
