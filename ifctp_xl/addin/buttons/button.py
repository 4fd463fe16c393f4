"""What a button is: the description from which its ribbon entry and its help are made."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from ifctp_xl.addin.buttons.session import Session


@dataclass(frozen=True)
class Button:
    """One ribbon button.

    `icon` is one of Office's built-in images. Buttons that share a `menu` appear in one drop-down.
    `workbook` says what the button works on: the active workbook, a new one, or any at all.
    """

    key: str
    label: str
    group: str
    icon: str
    tip: str
    run: Callable[[Session], None]
    menu: str = ""
    large: bool = True
    workbook: Literal["active", "new", "any"] = "active"

    @property
    def callback(self) -> str:
        return "IfctpOn" + self.key.title().replace("_", "")
