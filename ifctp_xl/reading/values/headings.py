"""What a heading or a title means, in the many words that planners use."""

import re
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal

from ifctp_xl.books.grid import Cell
from ifctp_xl.model.schema import SHEET_COLUMNS, Column
from ifctp_xl.reading.fields import ENDS, SIDES, End, Side
from ifctp_xl.reading.values.number_spellings import CURRENCY, spaced, tidy
from ifctp_xl.reading.values.translation import in_english, names_a_vehicle, with_phrases


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_LOW = _words("low lo lower lowest min minimum lb optimistic")
_HIGH = _words("high hi upper highest max maximum ub pessimistic")
_COST = _words("cost rate price tariff freight charge fee expense surcharge toll duty")
_RENT = _words("rent rental lease")
_FIXED = _words("fixed fix setup flat")
_OPENING = _words(
    "opening activation build building construction establishment installation investment capex"
)
_MAKING = _words("production prod manufacturing mfg making purchase purchasing procurement")
_CARRIAGE = _words("freight transport transportation shipping delivery distribution lane route")
_EXTRA = _words(
    "handling storage holding packing loading unloading surcharge toll duty insurance tax customs "
    "fuel labour labor"
)
_LIMIT = _words("limit bound cap capacity quota ceiling")
_PAST = _words("past old last previous prior former historic historical")
_SHORTAGE = _words("shortage shortfall unmet penalty stockout")
_SUPPLY = _words(
    "supply capacity cap output production inventory stock available availability onhand offer"
)
_DEMAND = _words("demand demanded requirement req required need needed order forecast")
_CHARGED = _FIXED | _words("penalty investment capex")
"""Costs that need not be called so."""
_OVERHEAD = _words("operating operation operational running overhead maintenance site annual")
_LANE = _words("lane route arc edge link")
_QUANTITY = _words("quantity qty volume amount flow load")
_PLAN = _words(
    "shipment shipped allocation allocated assigned solution decision result sent satisfied "
    "fulfilled received delivered supplied used unused excess slack spare surplus remaining met "
    "reduced shadow dual utilisation utilization"
)
_TOTAL = _words("total subtotal sum average")
_MEASURES = _words("distance km mile mileage lead transit time day hour emission co2")
_GAIN = _words("profit revenue gain income earning contribution margin maximise maximize")
_ATTRIBUTE = _words(
    "latitude longitude lat lon lng long coordinate zip postcode postal phone population priority "
    "rank rating index date"
)
_SOURCE = _words("from source src origin orig plant factory supplier mill producer vendor")
_DESTINATION = _words(
    "to destination dest dst customer cust store market client retailer shop sink"
)
_EITHER = _words("warehouse wh whse depot dc hub facility terminal port distribution centre center")
_NAME = _words("name id code location site city node place region country province address")
_FILLER = _words(
    "per unit of the in out for each at by and grand net value bound limit end estimate range "
    "interval table matrix data list lane route arc edge link transport transportation shipping "
    "ship delivery variable var t ton tonne kg pallet case piece pc item truck truckload usd "
    "eur gbp chf daily weekly monthly annual yearly week month year"
)
_KNOWN = _FILLER.union(
    *(_LOW, _HIGH, _COST, _FIXED, _OPENING, _SHORTAGE, _SUPPLY, _DEMAND, _QUANTITY, _PLAN, _TOTAL),
    *(_LIMIT, _RENT),
    *(_MAKING, _EXTRA, _PAST, _GAIN, _ATTRIBUTE, _MEASURES, _SOURCE, _DESTINATION, _EITHER, _NAME),
    _words("objective optimal minimise minimize plan problem model example"),
    _words("status single sourcing sourced number"),
)
_PLACE = "(?:region|point|node|location|site|city)s?"
_MAY_BE_PHRASE = re.compile("set|hand|supply|demand|sum|cost|price|rate")
_PHRASES = (
    (r"\bset[- ]up\b", "setup"),
    (r"\bon[- ]hand\b", "onhand"),
    (rf"^supply {_PLACE}$", "source"),
    (rf"^demand {_PLACE}$", "destination"),
    (r"\b(?:selling|sales?) prices?\b", "revenue"),
    (r"\bopen(?= cost)|(?<=cost )to open\b", "opening"),
    (r"\bcost cent(?:re|er)\b", "code"),
    (r"\butili[sz]ation rate\b", "utilisation"),
    (r"^sum of (?=.*(?:cost|rate|price))", ""),  # As a pivot table heads its values.
    (r"\bbest[- ]case\b(?= .*cost)", "low"),
    (r"\bworst[- ]case\b(?= .*cost)", "high"),
    (r"\b(?:least|lowest|min|minimum|optimal)[- ]cost (?=.*(?:plan|solution|allocation)$)", ""),
)
_PER = r"(?:/ ?|\b(?:per|por|par|pro|je) )"
_PER_TRIP = re.compile(rf"{_PER}(?:trip|load|viaje)")
_PER_DISTANCE = re.compile(
    rf"{_PER}\(?(?:\w+(?: ?[-*·×.] ?| ))?"
    r"(?:t?km|kilomet\w+|miles?|mi|distance)\b"
)
_PER_UNIT = re.compile(
    rf"\bunit(?:ari[oa]|aire)?\b|\bvar\b|{_PER}"
    r"(?:t|mt|ton\w*|kg|lb|pallet|case|item|piece|box|uni\w+|produ\w+|stück)\b"
)
SCALED = re.compile(
    r"(?<![\d.,])000|\b1,?000|(?:per |/ ?)100\b|thousand|million|\b[km][$€£]|[$€£][km]\b", re.I
)
_ABBREVIATIONS = {
    short: full
    for full, shorts in {
        "Variable cost": "var variable vc vcost varcost varc",
        "Fixed cost": "fc fcost fixcost fxd",
        "Unit cost": "uc ucost",
        "Capacity": "capa capac capy cpty",
        "Supply": "sup supp sply",
        "Demand": "dem dmd",
        "Supply or demand": "supdem",
    }.items()
    for short in shorts.split()
}
"""Whole headings. They have no meaning of their own, since each could be a place's name too."""
_ASIDE = re.compile(r"\([^()]*\)|\[[^][]*\]")
_WORDY = re.compile(r"[^\W\d]{2}|/|\bt\b")
"""Spares codes such as `S12` the full reading."""
_LONGEST_HEADING = 120


@dataclass(frozen=True, slots=True)
class Heading:
    field: str | None = None
    end: End | None = None
    names: Side | Literal["either", "any", "both"] | None = None
    """Set when it heads names. `either` is a word like Warehouse, and `both` is From / To."""
    other: Literal["total", "plan", "measure", "gain", "attribute", "quantity"] | None = None
    """Set when it heads figures that are not input, or that only a title can explain."""
    plain: bool = False
    """Every word is known: true of `Demand (t)`, not of the names `Demand 1` or `High Point`."""
    of_cost: bool = False
    """It names money paid, whether or not that is a field: `Total cost`, `Rate per km`."""
    extra: bool = False
    """It names a cost that comes on top of the freight, as `Handling cost` does."""
    making: bool = False
    """That extra is the cost of making or buying the goods."""
    past: bool = False
    limit: bool = False
    """It plainly names a limit, whatever on: `Upper bounds`, `Truck limit`."""

    @property
    def is_end(self) -> bool:
        """True for a bare `Low` or `Max`."""
        return self.plain and bool(self.end) and not (self.field or self.names)

    @property
    def of_lanes(self) -> bool:
        return self.field is not None and SHEET_COLUMNS[self.field].table == "lane"

    @property
    def derived(self) -> bool:
        """True for totals and plans, which follow from the inputs."""
        return self.plain and self.other in ("total", "plan")

    @property
    def side(self) -> Side | None:
        return next((side for side in SIDES if side == self.names), None)


NOTHING = Heading()


def heading_of(cell: Cell) -> Heading:
    if isinstance(cell, str) and len(cell) <= _LONGEST_HEADING and _WORDY.search(cell):
        return _heading(cell)
    return NOTHING


@lru_cache(maxsize=4096)
def _heading(text: str) -> Heading:
    """A heading of the schema wins over what its words suggest, unless its table must decide."""
    for table in (*SIDES, "lane"):
        if (column := standard_column(text, table)) and _would_mislead(column):
            end = next((end for end in ENDS if end in words_of(text)), None)
            return Heading(column.name, end, plain=True, of_cost=column.kind == "cost")
    return _guessed(text)


@cache
def _would_mislead(column: Column) -> bool:
    guess = _guessed(column.heading)
    by_its_table = column.kind == "text" or column.headed_ends or guess.making
    return guess.field != column.name and not by_its_table


def standard_column(text: str, table: str) -> Column | None:
    """The column of one table that has just this heading, whatever its unit, and low or high."""
    return _standard_headings().get((table, *_less_ends(text)))


@lru_cache(maxsize=1024)
def _less_ends(text: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(text) if word not in ENDS)


@cache
def _standard_headings() -> dict[tuple[str, ...], Column]:
    return {
        (column.table, *words_of(heading)): column
        for column in SHEET_COLUMNS.values()
        for heading in (column.heading, *column.synonyms)
    }


def _guessed(text: str) -> Heading:
    text = with_phrases(spaced(text))
    for phrase, word in _PHRASES if _MAY_BE_PHRASE.search(text) else ():
        text = re.sub(phrase, word, text)
    if "/" not in text and _KNOWN.isdisjoint(_split(text)):
        return NOTHING
    main = _split(_ASIDE.sub(" ", text)) or _split(text)
    asides = [set(_split(aside)) for aside in _ASIDE.findall(text)]
    words = set(main).union(*(aside & (_LOW | _HIGH | _FIXED) for aside in asides))
    if words <= _FILLER and re.match(rf"(?:{CURRENCY.pattern}) ?(?:/|per )", text):
        words.add("cost")
    if _PER_DISTANCE.search(text):
        words |= {"per", "km"}
    if not words & _KNOWN:
        return NOTHING
    if words & (_LOW | _HIGH) != {"lb"} or text.endswith(("per lb", "/lb", "(lb)", "lbs", "lbs)")):
        words.discard("lb")  # Pounds, not a lower bound.
    making = bool(words & _MAKING and words & _COST and not words & (_FIXED | _OPENING))
    known = words <= _KNOWN
    extra = words & _EXTRA and (known or words & _COST or main[-1] in _EXTRA)
    return replace(
        _meaning(words, main),
        plain=known and not words & (_PAST | _EXTRA | _RENT),
        of_cost=bool(words & (_COST | _RENT) or "objective" in words) and not words & _GAIN,
        extra=bool(extra or making) and not words & (_CARRIAGE | _TOTAL),
        limit=known and bool(words & _LIMIT) and not words & _COST,
        making=making and not words & (_CARRIAGE | _TOTAL),
        past=bool(words & _PAST),
    )


def _meaning(words: set[str], main: list[str]) -> Heading:
    low, high = bool(words & _LOW), bool(words & _HIGH)
    end: End | None = None if low == high else "low" if low else "high"
    if words & _GAIN and not words & (_SUPPLY | _DEMAND):
        return Heading(other="gain")
    if field := _field(words, end):
        limit = field in ("min_quantity", "max_quantity", "max_sources")
        return Heading(field, None if limit else end)
    if words & _TOTAL or "objective" in words:
        return Heading(other="total", end=end)
    if words & _PLAN or (words <= _KNOWN and "plan" in words):
        return Heading(other="plan")
    if words & _MEASURES:
        return Heading(other="measure")
    if words & _ATTRIBUTE:
        return Heading(other="attribute")
    if words <= _KNOWN and not end and (names := _names(main)):
        return Heading(names=names)
    amount = words & _QUANTITY or words <= {"unit", "value", "t", "ton", "tonne", "pallet"}
    return Heading(end=end, other="quantity" if amount else None)


def words_of(text: str) -> list[str]:
    """A heading's words in English, less its units."""
    text = with_phrases(spaced(text[:_LONGEST_HEADING]))
    return _split(_ASIDE.sub(" ", text)) or _split(text)


def in_full(cell: Cell) -> str | None:
    """`Variable cost`, for `V.C. ($/t)`."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_HEADING:
        return None
    return _ABBREVIATIONS.get(re.sub(r"[\W_]", "", _ASIDE.sub("", cell.lower())))


def is_per_distance(text: str) -> bool:
    return bool(_PER_DISTANCE.search(spaced(text)))


def is_overhead(text: str) -> bool:
    """True for `Operating cost` and `Rent`, which may be paid once or on each unit."""
    words = set(words_of(text))
    heading, once = heading_of(text), words & (_OVERHEAD | _RENT | _EITHER)
    return (
        bool(once) and heading.of_cost and not (heading.past or heading.extra or is_per_unit(text))
    )


def is_per_truck(text: str) -> bool:
    return names_a_vehicle(text, after=_PER) or bool(_PER_TRIP.search(spaced(text)))


def is_per_unit(text: str) -> bool:
    """True for a cost such as `Variable cost` or `Handling ($/t)`."""
    return bool("variable" in words_of(text) or _PER_UNIT.search(spaced(text)))


def subject_of(text: str) -> set[str]:
    """What a heading is about, whichever end it gives: `stock`, for `Min stock (t)`."""
    return set(_split(tidy(text))) & (_COST | _SUPPLY | _DEMAND)


def _split(text: str) -> list[str]:
    words = (_singular(word) for word in re.findall(r"[^\W_]+", text.replace("\u0307", "")))
    return [english for word in words for english in in_english(word, _KNOWN)]


def _singular(word: str) -> str:
    if not word.endswith("s"):
        return word
    forms = (word, word.removesuffix("s"), word.removesuffix("ies") + "y")
    return next((form for form in forms if form in _KNOWN), word)


def _field(words: set[str], end: End | None) -> str | None:
    if words & {"problem", "model", "example", "reduced", "shadow", "dual"}:
        return None
    if words & _COST or (words & _CHARGED and not words & (_SUPPLY | _DEMAND | _MEASURES)):
        return _cost_field(words)
    if "single" in words and words & {"source", "sourcing", "sourced"}:
        return "single_source"
    if end == "high" and words & {"source", "supplier"} and not words & (_SUPPLY | _QUANTITY):
        return "max_sources"
    if "status" in words:
        return "lane_status"
    if words & {"capacity", "cap"} and words & _LANE:
        return "max_quantity"
    of_a_lane = "shipment" in words or ("per" in words and words & {"lane", "route"})
    if end and of_a_lane and words <= _FILLER | _LOW | _HIGH | _QUANTITY | {"shipment"}:
        return "min_quantity" if end == "low" else "max_quantity"
    if words & (_PLAN | _SHORTAGE):
        return None
    if words & {"supply", "demand"} == {"supply", "demand"}:
        return None
    if words & _DEMAND and "supply" not in words:
        return "min_quantity" if end == "low" and {"order", "quantity"} <= words else "demand"
    if words & _SUPPLY:
        return "supply"
    if end and words & _QUANTITY:
        return "min_quantity" if end == "low" else "max_quantity"
    return None


def _cost_field(words: set[str]) -> str | None:
    if words & _SHORTAGE:
        return "shortage_cost"
    if words & _OPENING:
        return "fixed_charge" if words & _LANE else "opening_cost"
    if words & _FIXED:
        return "fixed_charge"
    if words & {"min", "minimum"} and words & _COST <= {"charge", "fee"} and "unit" not in words:
        return None  # A carrier's least charge for a consignment, not the low end of its rate.
    if words & _TOTAL and not words & {"unit", "per"}:
        return None
    if "per" in words and words & {"km", "mile", "hour"}:
        return None
    return "unit_cost"


def _names(words: list[str]) -> Side | Literal["either", "any", "both"] | None:
    found = set(words)
    if found & {"from", "to"} in ({"from"}, {"to"}) and words[0] in ("from", "to", "ship"):
        return "source" if "from" in found else "destination"
    if found & _SOURCE:
        return "both" if found & _DESTINATION else "source"
    if found & _DESTINATION:
        return "destination"
    return "either" if found & _EITHER else "any" if found & _NAME else None
