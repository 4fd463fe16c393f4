"""Which cell is a plan's total cost, where no saved model says."""

import math
from collections.abc import Sequence

from ifctp_xl.books.book import Book
from ifctp_xl.reading.formulas.evaluation.dependencies import Dependencies
from ifctp_xl.reading.formulas.evaluation.linear_form import Address, LinearForm, origin_of
from ifctp_xl.reading.formulas.models.linear_model import LinearModel
from ifctp_xl.reading.formulas.recognition.captions import captions, titles
from ifctp_xl.reading.values.headings import Heading

_LIST_ROWS = 8


def find_objective(model: LinearModel, links: Dependencies) -> bool:
    """The one total that prices the decisions, and is neither a part nor a multiple of another."""
    sheet, book = model.evaluator, links.references.book
    forms = {
        cell: form
        for cell in sorted(sheet.derived)
        if not _is_in_a_list(book, cell)
        if isinstance(form := sheet.value(cell), LinearForm) and _is_priced(form)
    }
    most = max((len(form.terms) for form in forms.values()), default=0)
    if 2 * most < len(sheet.decisions):
        return False
    said = {cell: captions(book, [cell]) for cell, f in forms.items() if len(f.terms) == most}
    parts = {
        cell: [p for p in links.in_order(cell, sheet.derived.__contains__) if p in forms][:-1]
        for cell in said
    }
    of_money = {cell for cell in said if not _is_measure(said[cell], _above(book, forms[cell]))}
    cells = [
        cell
        for cell in said
        if not any(p in of_money and _is_rescaled(forms[cell], forms[p]) for p in parts[cell])
    ]
    gains = [cell for cell in cells if any(map(_is_gain, said[cell]))]
    costs = [cell for cell in cells if cell not in gains and _of_cost(said[cell])]
    costs = costs or [c for c in cells if c not in gains and _of_cost(_above(book, forms[c]))]
    cells = costs or gains or cells
    lesser = {part for cell in cells for part in parts[cell] if forms[part] != forms[cell]}
    cells = [cell for cell in cells if cell not in lesser]
    if not cells or any(forms[cell] != forms[cells[0]] for cell in cells):
        return False
    model.objective_cell, above = cells[0], _above(book, forms[cells[0]])
    of_gains = any(word.other == "gain" for word in above) and not _of_cost(above)
    model.maximises = cells[0] in gains or of_gains or (model.saved and model.maximises)
    return True


def _is_in_a_list(book: Book, cell: Address) -> bool:
    """A line total has a column of formulas beneath it. Passing those over saves time."""
    formulas = book.read(cell.sheet).formulas
    return all((cell.row + k + 1, cell.column) in formulas for k in range(_LIST_ROWS))


def _is_priced(form: LinearForm) -> bool:
    rates = form.terms.values()
    varied = len(set(rates) - {0}) > 1
    return min(form.constant, *rates) >= 0 and varied and origin_of(*rates) is not None


def _is_rescaled(form: LinearForm, other: LinearForm) -> bool:
    """True for a total per unit, per year or in another currency."""
    factor = sum(form.terms.values()) / sum(other.terms.values())
    pairs = ((rate, other.terms.get(x, 0)) for x, rate in form.terms.items())
    return factor != 1 and all(math.isclose(rate, factor * theirs) for rate, theirs in pairs)


def _above(book: Book, form: LinearForm) -> list[Heading]:
    """The titles of a total's rates."""
    rates = (rate for x, rate in form.terms.items() if isinstance(x, Address))
    first = origin_of(*rates)
    return titles(book.read(first.sheet), first.area) if first else []


def _is_measure(caption: Sequence[Heading], above: Sequence[Heading]) -> bool:
    """True for a total of distances, which a rate has yet to turn into a cost."""
    measured = any(word.other == "measure" for word in (*caption, *above))
    return measured and not _of_cost(caption)


def _is_gain(word: Heading) -> bool:
    return word.other == "gain" or (word.end == "high" and not word.field)


def _of_cost(words: Sequence[Heading]) -> bool:
    return any(word.of_cost for word in words)
