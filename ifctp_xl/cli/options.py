"""The arguments and flags that commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from ifctp_xl.methods.catalogue import METHODS
from ifctp_xl.model.settings import SETTINGS, Settings

_F = TypeVar("_F", bound=Callable[..., Any])
PATH = click.Path(path_type=Path)
_OF_ONE_COMMAND = ("points", "budget", "draws")
_METAVARS = {"method": "NAME", "solver": "NAME", "time_limit": "SECONDS"}


def share(text: str) -> float:
    """`0.95` or `95%`."""
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def flag(name: str) -> Callable[[_F], _F]:
    """For a setting. If it is not given, the workbook's own value holds."""
    setting, default, word = SETTINGS[name], getattr(Settings, name), name.replace("_", "-")
    if setting.kind is bool:
        return click.option(f"--{word}/--no-{word}", default=None, help=setting.help)
    about = f"{', '.join(METHODS)}." if name == "method" else setting.help
    about += f"  [default: {default}]".replace(".0]", "]") * (default is not None)
    kind = share if setting.most == 1 else setting.kind
    return click.option(f"--{word}", type=kind, metavar=_METAVARS.get(name), help=about)


def together(*decorators: Callable[[Any], Any]) -> Callable[[_F], _F]:
    def decorate(command: _F) -> _F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


reading = together(
    click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH),
    click.option(
        "--range",
        "ranges",
        multiple=True,
        metavar="ROLE=RANGE",
        help="Where a table is, such as lanes=Rates!B3:G40. May be repeated.",
    ),
    click.option(
        "--sheet", metavar="NAME", help="Which problem to solve, if the workbook holds several."
    ),
    click.option(
        "--ignore",
        "ignored",
        multiple=True,
        metavar="RANGE",
        help="Cells that the plan need not heed, such as Rates!F2:F9. May be repeated.",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    *(flag(name) for name in SETTINGS if name not in _OF_ONE_COMMAND),
)

writing = together(
    reading,
    click.option("--out", type=PATH, metavar="FILE", help="[default: NAME.solved.xlsx]"),
    click.option("--in-place", is_flag=True, help="Write the results into INPUT itself."),
)
