"""The add-in's VBA: the modules in `vba/`, and those written from its buttons and functions."""

import itertools
from collections.abc import Iterable, Sequence

from ifctp_xl.addin.buttons.button import Button
from ifctp_xl.addin.functions.signature import Function
from ifctp_xl.addin.vba_version import build_stamp, vba_files
from ifctp_xl.model.version import __version__

_UNLISTED = "Option Private Module"


def vba_modules(
    buttons: Sequence[Button], functions: Sequence[Function], python: str
) -> dict[str, str]:
    """The source of each of our modules, by its file's name: `.cls` for a class, or `.bas`."""
    facts = {"IfctpPython": python, "IfctpVersion": __version__, "IfctpStamp": build_stamp()}
    getters = (_returning(function, text) for function, text in facts.items())
    return vba_files() | {
        "IfctpBuild.cls": _module([*getters, _descriptions(functions)]),
        "IfctpRibbon.bas": _module([_UNLISTED, *map(_callback, buttons)]),
        "IfctpFunctions.bas": _module(map(_wrapper, functions)),
    }


def vba_text(text: str) -> str:
    """A VBA expression for the text, in ASCII, so that no code page can change it."""
    parts = []
    for plain, run in itertools.groupby(text, key=lambda letter: " " <= letter <= "~"):
        letters = "".join(run)
        if plain:
            parts.append('"' + letters.replace('"', '""') + '"')
        else:
            units = letters.encode("utf-16-be").hex(" ", 2).upper().split()
            parts += [f"ChrW(&H{unit})" for unit in units]
    return " & ".join(parts) or '""'


def _module(parts: Iterable[str]) -> str:
    return "Option Explicit\n" + "\n\n".join(parts) + "\n"


def _returning(function: str, text: str) -> str:
    # One statement for each few letters, since a line of VBA holds at most 1023 characters.
    pieces = (text[start : start + 40] for start in range(0, len(text), 40))
    body = "".join(f"    {function} = {function} & {vba_text(piece)}\n" for piece in pieces)
    return f"Public Function {function}() As String\n{body}End Function"


def _callback(button: Button) -> str:
    prepare = {
        "active": [],
        "new": ["Workbooks.Add xlWBATWorksheet"],
        "any": ["If ActiveWorkbook Is Nothing Then Workbooks.Add"],  # Python needs a window
    }[button.workbook]
    body = "".join(f"    {line}\n" for line in [*prepare, f'TheButtons.Press "{button.key}"'])
    return f"Public Sub {button.callback}(control As IRibbonControl)\n{body}End Sub"


def _wrapper(function: Function) -> str:
    declared = ", ".join(
        f"{'Optional ' if parameter.optional else ''}{parameter.name} As Variant"
        for parameter in function.parameters
    )
    passed = ", ".join(
        f"TheFormulas.AreasOf({parameter.name})" for parameter in function.parameters
    )
    name = function.name
    return (
        f"Public Function {name}({declared}) As Variant\n"
        f'    {name} = TheFormulas.Answer("{name}", {function.explains}, Array({passed}))\n'
        "End Function"
    )


def _descriptions(functions: Sequence[Function]) -> str:
    # A Mac has no ArgumentDescriptions, and would refuse to compile the module.
    lines = ["Public Sub DescribeFunctions()", "#If Mac Then", "#Else"]
    for function in functions:
        helps = ", _\n            ".join(vba_text(each.help) for each in function.parameters)
        macro = f'''"'" & ThisWorkbook.Name & "'!{function.name}"'''
        lines += [
            f"    Application.MacroOptions Macro:={macro}, _",
            f'        Category:="IFCTP", Description:={vba_text(function.help)}, _',
            f"        ArgumentDescriptions:=Array({helps})",
        ]
    return "\n".join([*lines, "#End If", "End Sub"])
