"""A heading's words in English, from the languages in `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Container
from functools import cache
from importlib import resources

from ifctp_xl.reading.values.number_spellings import spaced

_UNACCENTED = str.maketrans({"ł": "l", "\u0131": "i"})
_UNSPACED = re.compile("[\u3040-\u30ff\u4e00-\u9fff]+")
"""Chinese and Japanese."""
_SHORTEST_PART = 3
_HEADS = ("kosten", "kapazitat", "bedarf", "capaciteit")
"""A compound that ends so has that meaning, even if its first part is unknown."""


def in_english(word: str, english: Container[str]) -> list[str]:
    """One word as several, if it is a compound. What is unknown stays as it is."""
    if word in english or word.isdecimal():
        return [word]
    word = _folded(word)
    if _UNSPACED.search(word):
        return _unspaced(word)
    words, stems = _vocabulary()
    if word in words:
        return [words[word]]
    if parts := _compound(word, english):
        return parts
    prefixes = (word[:length] for length in range(len(word), _SHORTEST_PART, -1))
    if stem := next((stems[prefix] for prefix in prefixes if prefix in stems), None):
        return [stem]
    head = next((head for head in _HEADS if word.endswith(head)), None)
    return [word.removesuffix(head), *in_english(head, english)] if head else [word]


def with_phrases(text: str) -> str:
    """Phrases that mean something other than their words, in English."""
    for phrase, meaning in _phrases():
        text = text.replace(phrase, meaning)
    return text


def names_a_vehicle(text: str, after: str = "") -> bool:
    """Whether text holds any language's word for a truck or the like, even inside another word.

    `after` is a pattern that must come just before it.
    """
    return bool(_any_vehicle(after).search(_folded(spaced(text))))


@cache
def _any_vehicle(after: str) -> re.Pattern[str]:
    entries = " ".join(language.get("vehicle", "") for language in _languages().values())
    words = (re.escape(entry.removesuffix("*")) for entry in _folded(entries).split())
    return re.compile(f"{after}(?:{'|'.join(words)})")


def _compound(word: str, english: Container[str]) -> list[str] | None:
    """Known parts that make up the whole word, perhaps joined by an s."""
    words, stems = _vocabulary()
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        start, rest = word[:cut], word[cut:]
        starts = (start, start.removesuffix("s"))
        if first := next((words.get(s, s) for s in starts if s in words or s in english), None):
            if last := words.get(rest) or stems.get(rest) or (rest == "plan" and rest):
                return [first, last]
            if others := _compound(rest, english):
                return [first, *others]
    return None


def _unspaced(text: str) -> list[str]:
    """The longest known word at each point."""
    return [_vocabulary()[0].get(part, part) for part in _unspaced_words().findall(text)]


@cache
def _unspaced_words() -> re.Pattern[str]:
    known = sorted(filter(_UNSPACED.match, _vocabulary()[0]), key=len, reverse=True)
    return re.compile("|".join([*known, "[a-z0-9]+", "."]))


@cache
def _phrases() -> list[tuple[str, str]]:
    return [(w.replace("_", " "), meaning) for w, meaning in _vocabulary()[0].items() if "_" in w]


@cache
def _languages() -> dict[str, dict[str, str]]:
    text = (resources.files(__package__) / "vocabulary.toml").read_text(encoding="utf-8")
    return tomllib.loads(text)


@cache
def _vocabulary() -> tuple[dict[str, str], dict[str, str]]:
    """The English for whole words, and for stems."""
    words: dict[str, str] = {}
    stems: dict[str, str] = {}
    for language in (table for name, table in _languages().items() if name != "English"):
        for meaning, entries in language.items():
            for entry in _folded(entries).split():
                (stems if entry.endswith("*") else words)[entry.removesuffix("*")] = meaning
    return words, stems


def _folded(text: str) -> str:
    if text.isascii():
        return text
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).translate(_UNACCENTED)
