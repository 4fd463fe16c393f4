"""Writes docs/columns.md from the schema: python -m tests.project.column_reference"""

import math

from ifctp_xl.model.schema import COLUMNS, SINGLE_SOURCE
from tests.workbooks import ROOT

PAGE = ROOT / "docs" / "columns.md"
_INTRODUCTION = """\
# The columns

<!-- Made from ifctp_xl/model/schema.py by: python -m tests.project.column_reference -->

This page lists every column that you can give. To use one, add its heading to your list, or pass
its argument to [`Problem`](api.md#problem). [Rules](rules.md) and [Networks](networks.md) say how
they work together.

- **A range** takes two columns, such as `Supply low` and `Supply high`, or one. An empty high means
  that the figure is exact.
- **By product** means that each [product](networks.md#products) may have its own figure. All
  products share any other. With products, a place needs a row only for those that it has.
- **The argument** is also the [role to pick](layouts.md#picking-ranges) with `--range`. With spaces
  for its underscores, it is the What of [a scenario](rules.md#scenarios), where `lane_status` is
  just `status`. In Python, `latitude` and `longitude` are given together, as `coordinates`.
"""
_TITLES = {
    "source": "Sources",
    "depot": "Depots",
    "destination": "Destinations",
    "lane": "Lanes",
    "place": "Any list of places",
}
_HOLDS = {
    "cost": "a range",
    "quantity": "a range",
    "number": "one number",
    "count": "a whole number",
    "degrees": "degrees",
    "flag": "`yes` or `no`",
    "text": "a name",
}
_HEADER = "| Heading | Argument | Holds | By product | If empty | Meaning |\n" + "|---" * 6 + "|"


def page():
    parts = [_INTRODUCTION]
    for table, title in _TITLES.items():
        rows = [_row(c) for c in (*COLUMNS.values(), SINGLE_SOURCE) if c.table == table]
        parts.append("\n".join([f"## {title}\n", _HEADER, *rows, ""]))
    return "\n".join(parts)


def _row(column):
    holds = _either(column.choices) or _HOLDS[column.kind]
    if column.endless:
        holds += f", or `{column.endless[0]}`" + " for no lane" * column.needed
    cells = (
        _either((column.heading, *column.synonyms)),
        f"`{column.name}`" if column.name in COLUMNS else "none",
        holds,
        "yes" if column.by_product else "no",
        _if_empty(column),
        column.help,
    )
    return f"| {' | '.join(cells)} |"


def _either(words):
    *others, last = [f"`{word}`" for word in words] or [""]
    return f"{', '.join(others)} or {last}" if others else last


def _if_empty(column):
    if column.needed:
        usual = "an error"
    elif column.endless:
        usual = "no limit"
    elif isinstance(column.default, str):
        usual = column.default or "none"
    else:
        usual = "none" if math.isnan(column.default) else f"{column.default:g}"
    return f"the rate per km if there is one, or else {usual}" if column.rate else usual


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
