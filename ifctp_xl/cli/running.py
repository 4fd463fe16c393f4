"""Running an action on a file, and telling the user how it went."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import click

from ifctp_xl import actions
from ifctp_xl.actions import Outcome, Request
from ifctp_xl.books.area import Area
from ifctp_xl.books.atomic import check_can_write
from ifctp_xl.books.book import Book
from ifctp_xl.books.file import FileBook
from ifctp_xl.cli.terminal import supervised
from ifctp_xl.model.control import Control
from ifctp_xl.model.errors import Fault, FileError, InputError, NoPlanError
from ifctp_xl.model.settings import Options
from ifctp_xl.reading.selection.picks.roles import IGNORE, SHEET, parse_range_option

Action = Callable[[Book, Request], Outcome]


def run_reading(action: Action, inputs: Sequence[Path], as_json: bool, **flags: Any) -> None:
    """For an action that leaves the workbook alone."""
    book = FileBook.open(*inputs)
    with supervised() as control:
        outcome = action(book, _request(control, **flags))
    _tell(outcome, as_json)


def run_writing(
    action: Action,
    inputs: Sequence[Path],
    as_json: bool,
    out: Path | None,
    in_place: bool,
    **flags: Any,
) -> None:
    book = FileBook.open(*inputs)
    target = _target(book, inputs, out, in_place)
    check_can_write(target)
    failure = None
    with supervised() as control:
        request = _request(control, **flags)
        try:
            outcome = action(book, request)
        except NoPlanError as error:
            failure = error
        if request.ranges:
            actions.map_ranges(book, request.ranges)
        effects = [Fault(effect) for effect in book.side_effects()]
        book.save(target)
    if failure:
        failure.add_note(f"Wrote the reason to {target}")
        raise failure
    _tell(replace(outcome, notes=[*outcome.notes, *effects]), as_json)
    click.echo(f"Wrote {target}", err=True)


def _request(
    control: Control,
    ranges: Sequence[str],
    sheet: str | None,
    ignored: Sequence[str],
    **settings: Any,
) -> Request:
    options = {name: value for name, value in settings.items() if value is not None}
    chosen = dict(map(parse_range_option, [*ranges, *(f"{IGNORE}={cells}" for cells in ignored)]))
    chosen |= {} if sheet is None else {SHEET: Area(sheet, 0, 0)}
    return Request(options=cast(Options, options), ranges=chosen, control=control)


def _target(book: FileBook, inputs: Sequence[Path], out: Path | None, in_place: bool) -> Path:
    first = inputs[0]
    if in_place:
        if out:
            raise InputError("Give --out or --in-place, not both.")
        if not book.lossless:
            raise FileError(f"{first} cannot be edited without loss. Leave out --in-place.")
        return first
    if out is None:
        named = first if first.name not in ("", "..") else first.resolve()
        return named.with_name(f"{named.stem}.solved{book.suffix}")
    if out.exists() and any(out.samefile(path) for path in inputs):
        raise InputError(f"--out {out} is the input. To write into it, use --in-place.")
    if out.suffix.lower() != book.suffix and not out.is_dir():
        raise InputError(f"--out {out} must end in {book.suffix}, or Excel will not open it.")
    return out


def _tell(outcome: Outcome, as_json: bool) -> None:
    for note in outcome.notes:
        click.echo(f"Note: {note}", err=True)
    if as_json:
        click.echo(json.dumps(outcome.data | {"notes": [str(note) for note in outcome.notes]}))
    else:
        click.echo("\n".join(outcome.lines))
