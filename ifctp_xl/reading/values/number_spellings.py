"""The ways in which people type a number or a range, under a given decimal mark."""

import re
import unicodedata
from functools import cache
from typing import Literal, TypeAlias

Mark: TypeAlias = Literal[".", ","]
Ends: TypeAlias = tuple[float, float]
MARKS: tuple[Mark, Mark] = (".", ",")

_TIDY = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad", "")
    | dict.fromkeys("\u27e8\u3008\u2039", "<")
    | dict.fromkeys("\u27e9\u3009\u203a", ">")
    | {"’": "'"}
)
_COMPATIBLE = re.compile("[\u2026\uff01-\uff5e]")
"""The ellipsis that autocorrect makes of dots, and full-width characters."""
CURRENCY = re.compile(
    r"(?:us|[acr])?\$|[€£¥₹₩₽₺₪₫฿₦₱]|(?<![a-z])(?:usd|eur|gbp|chf|jpy|cny|inr|cad|aud|nzd|sek|nok"
    r"|dkk|pln|czk|huf|brl|mxn|zar|zł|kč|kr\.?|rs\.?)(?![a-z])"
)
_MONEY = rf"(?:(?:{CURRENCY.pattern}) ?)?"
_PER_UNIT = re.compile(r" ?(?:/|per )(?:unit|t|ton|tonne|kg|lb|pallet|case|piece|load)$")
_SHORT = r"([0-9]+(?:[.,][0-9]{1,2})?)"
_PLAIN = re.compile(rf"(\[)?{_SHORT}(?:(?: ?[-–] ?| to |\.\.|; ?){_SHORT})?(?(1)\])")
"""The usual spellings, with no room for a thousands separator. A short cut, for large tables."""
_FIGURE_LIKE = re.compile(r"\W*(?:[^\W\d]{1,3}\W*)?\d")
_LONGEST_FIGURE = 100
_PLUS_MINUS = re.compile(r"±|\+ ?/? ?-")
_BETWEEN = re.compile(r"\.{2,3}|to|~|;|-")
_BRACKETS = {"[": "]", "(": ")", "<": ">"}


def tidy(text: str) -> str:
    """Lower case, with one kind of space and of dash, and no invisible characters."""
    if not text.isascii():
        text = _COMPATIBLE.sub(lambda m: unicodedata.normalize("NFKC", m[0]), text).translate(_TIDY)
    return " ".join(text.split()).casefold()


def spaced(text: str) -> str:
    """Tidy, and with a space between the words of `unit_cost`, `UnitCost` or `DCName`."""
    return tidy(re.sub(r"_|(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text))


def readings(text: str) -> tuple[Ends | None, Ends | None]:
    """What text says with a decimal point, and with a decimal comma. Low may be above high."""
    if len(text) > _LONGEST_FIGURE:
        return None, None
    if plain := _PLAIN.fullmatch(text):
        low, high = plain[2], plain[3] or plain[2]
        point, comma = "." in low + high, "," in low + high
        if not (point and comma) and (plain[3] or not plain[1]):
            ends = float(low.replace(",", ".")), float(high.replace(",", "."))
            return None if comma else ends, None if point else ends
    if not _FIGURE_LIKE.match(text := tidy(text)):
        return None, None
    with_point = _ends(text, ".")
    return with_point, _ends(text, ",") if "." in text or "," in text else with_point


def _ends(text: str, mark: Mark) -> Ends | None:
    text = _PER_UNIT.sub("", text.removeprefix("'"))
    if (value := _number(text, mark)) is not None:
        return value, value
    if text[:1] in _BRACKETS and text[-1] == _BRACKETS[text[0]]:
        return _bracketed(text[0], text[1:-1].strip(), mark)
    return _around(text, mark) or _pair(text, _BETWEEN, mark)


def _bracketed(bracket: str, inside: str, mark: Mark) -> Ends | None:
    if bracket == "<":
        pair = _pair(inside, re.compile(";" if ";" in inside else ", ?"), mark)
        return (pair[0] - pair[1], pair[0] + pair[1]) if pair and pair[1] >= 0 else None
    if ends := _around(inside, mark) or _pair(inside, _BETWEEN, mark):
        return ends
    value = _number(inside, mark)
    if bracket == "(" and value is not None:
        # Accountants write a negative so. With a comma, it may as well be a pair.
        return _pair(inside, re.compile(","), mark) or (-value, -value)
    if "," in inside:
        return _pair(inside, re.compile(", " if ", " in inside else ","), mark)
    return None if value is None else (value, value)


def _around(text: str, mark: Mark) -> Ends | None:
    pair = _pair(text.removesuffix("%"), _PLUS_MINUS, mark)
    if pair is None or pair[1] < 0:
        return None
    centre, width = pair
    if text.endswith("%"):
        width *= abs(centre) / 100
    return float(f"{centre - width:.15g}"), float(f"{centre + width:.15g}")


def _pair(text: str, separator: re.Pattern[str], mark: Mark) -> Ends | None:
    pairs = {
        (first, second)
        for cut in separator.finditer(text)
        if (first := _number(text[: cut.start()], mark)) is not None
        and (second := _number(text[cut.end() :], mark)) is not None
    }
    return pairs.pop() if len(pairs) == 1 else None


@cache
def _spelling(mark: Mark) -> re.Pattern[str]:
    group = MARKS[mark == "."]
    return re.compile(
        rf"{_MONEY}([-+]?) ?{_MONEY}"
        rf"([0-9]*|[1-9][0-9]{{0,2}}([{group} '])(?:[0-9]{{2}}\3)*[0-9]{{3}}(?:\3[0-9]{{3}})*)"
        rf"(?:[{mark}]([0-9]*))?(e[-+]?[0-9]+)? ?{_MONEY}"
    )


def _number(text: str, mark: Mark) -> float | None:
    match = _spelling(mark).fullmatch(text.strip())
    if match is None:
        return None
    sign, whole, group, fraction, exponent = match.groups("")
    if not (whole or fraction):
        return None
    return float(f"{sign}{whole.replace(group, '')}.{fraction}{exponent}")


def two_figures(text: str) -> tuple[str, str] | None:
    """The halves of `([4,8],[10,30])`, which is how papers give a unit cost and a fixed charge."""
    if _BRACKETS.keys().isdisjoint(text):
        return None
    text = tidy(text)
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    enclosed = r"\[[^][]*\]|<[^<>]*>|\([^()]*\)"
    match = re.fullmatch(rf"({enclosed}) ?[,;/]? ?({enclosed}|[0-9.]+)", text)
    match = match or re.fullmatch(rf"([0-9.]+) ?[,;/] ?({enclosed})", text)
    return (match[1], match[2]) if match else None
