"""One running Excel with the built add-in loaded."""

import contextlib
import functools
import io
import re
import shlex
import zipfile
from unittest import mock
from xml.etree import ElementTree

import xlwings
from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._values import MISSING, NOTHING, VBAInt, error

from ifctp_xl.addin import __main__ as entry, xlwings_access
from tests.addin.emulator import cell_functions, mac, windows
from tests.addin.emulator.model import HWND, Part, kept
from tests.addin.emulator.values import into_vba, out_of_vba

# What the add-in declares from a DLL, and what only the VBA of a Mac has.
_OUTSIDE = """
Function LoadLibrary(ByVal path As String) As Long
    LoadLibrary = CreateObject("Outside").LoadLibrary(path)
End Function
Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal line As String, ByVal mode As Long)
    Set result = CreateObject("Outside").Serve(line)
End Function
Function AppleScriptTask(ByVal file As String, ByVal handler As String, ByVal text As String)
    AppleScriptTask = CreateObject("Outside").AppleScriptTask(file, handler, text)
End Function
"""


class Outside(VBAObject):
    """WScript.Shell, the DLL and AppleScriptTask. Python runs in this process, not a new one."""

    def __init__(self, excel):
        self.excel = excel

    def _arguments(self, line):
        self.excel.started.append(line)
        if self.excel.python_is_broken:
            raise error(*self.excel.launch_error)
        return shlex.split(line.partition(" -m ifctp_xl.addin ")[2])

    @method
    def Run(self, line=MISSING, window=MISSING, wait=MISSING):
        return VBAInt(entry.main(self._arguments(line)))

    @method
    def LoadLibrary(self, path=MISSING):
        return VBAInt(path == self.excel.dll)

    @method
    def Serve(self, line=MISSING):
        assert self._arguments(line) == ["serve", "$(CLSID)"]
        return self

    @method
    def CallUDF(self, module=MISSING, name=MISSING, arguments=MISSING):
        server = xlwings.com_server.XLPython()
        return into_vba(server.CallUDF(module, name, out_of_vba(arguments)))

    @method
    def AppleScriptTask(self, file=MISSING, handler=MISSING, text=MISSING):
        if self.excel.python_is_broken:
            raise error(5)
        self.excel.started.append((file, handler, text))
        if handler == "PressButton":
            self.excel.after_macro.append(["press", text])
            return "started"
        with (
            mock.patch("sys.stdin", io.StringIO(text)),
            contextlib.redirect_stdout(io.StringIO()) as out,
        ):
            assert entry.main([{"CallFunction": "call", "Ping": "ping"}[handler]]) == 0
        return out.getvalue().rstrip("\n")


class Excel:
    """`calls` lists what Python asked of Excel, `dialogs` what the user was shown."""

    hwnd = HWND
    python_is_broken = False
    launch_error = (-2147024894, "The system cannot find the file specified.")
    before_call = None

    def __init__(self, addin, dll, system, monkeypatch):
        self.addin, self.dll, self.system = addin, dll, system
        self.calls, self.started, self.after_macro, self.answers = [], [], [], []
        self.impatient = []
        self.emulator = ExcelApplication()
        self.application = self.emulator.application
        self.vba = self.emulator.interpreter
        self.vba.host.create = lambda name: Outside(self)
        self.application._this_workbook = None
        self._load_addin()
        cell_functions.offer()
        monkeypatch.setattr(xlwings_access, "alert", lambda text: self.show(text, asks=False))
        self.app = {"win32": windows, "darwin": mac}[system].connect(self, monkeypatch)

    def _load_addin(self):
        self.itself = Part("Workbook", Name=self.addin.name, FullName=str(self.addin))
        find = self.vba.host.global_object
        self.vba.host.global_object = lambda name: (
            self.itself if name == "thisworkbook" else find(name)
        )
        for name, (kind, source) in _modules(self.addin, self.system == "darwin").items():
            self.vba.add_module(source, name=name, kind=kind)
        self.vba.add_module(_OUTSIDE, name="Outside")
        self.vba.bind_document("ThisWorkbook", self.itself)
        run = self.vba.run
        self.vba.run = lambda name, *rest: run(name.removeprefix(f"'{self.addin.name}'!"), *rest)
        self.vba.run("ThisWorkbook.Workbook_Open")

    def open(self, path=None, links=()):
        """Opens a file, or else adds an empty workbook, and raises Excel's events for it."""
        book = self.emulator.open_workbook(path) if path else self.emulator.add_workbook()
        kept(book, "links").extend(links)
        for event in ("WorkbookOpen", "WorkbookActivate"):
            self.vba.run(f"ThisWorkbook.Host_{event}", [book])
        return self.app.books[book.name]

    def press(self, key):
        """Runs the callback that the built file's ribbon names for this button."""
        with zipfile.ZipFile(self.addin) as package:
            ribbon = ElementTree.fromstring(package.read("customUI/customUI.xml"))
        self.vba.run(ribbon.find(f".//*[@id='ifctp_{key}']").get("onAction"), [NOTHING])
        while self.after_macro:
            assert entry.main(self.after_macro.pop()) == 0

    def call(self, function, *arguments):
        """Runs a worksheet function's wrapper. `A1:B2` among the arguments is a range."""
        sheet = self.emulator.workbook.active_sheet
        given = [
            sheet.vba_get("Range", [each])
            if isinstance(each, str) and re.fullmatch(r"[A-Z]+\d*([:,][A-Z]+\d*)+|[A-Z]\d+", each)
            else (MISSING if each is None else into_vba(each))
            for each in arguments
        ]
        return self.vba.run(function, given)

    def finish_calculating(self):
        self.vba.run("ThisWorkbook.Host_AfterCalculate")

    def evaluate(self, statements):
        """Runs VBA that sets `Found`, as if it were in the add-in."""
        self.vba.add_module(f"Function Found()\n{statements}\nEnd Function", name="Trial")
        return out_of_vba(self.vba.run("Trial.Found"))

    def sheet(self, name):
        """A sheet of the active workbook, as pyopenvba holds it."""
        return self.emulator.sheet(name).sheet

    def rows(self, name):
        self.application.Calculate()
        return self.emulator.sheet(name).rows()

    def receive(self, name):
        self.calls.append(name)
        if self.before_call:
            self.before_call(name)

    def show(self, text, asks):
        self.vba.dialogs.append(("MsgBox", text, "IFCTP", 0))
        return self.answers.pop(0) if asks else "ok"

    @property
    def dialogs(self):
        return [text for _, text, _, _ in self.vba.dialogs]

    @property
    def state(self):
        names = ("Calculation", "ScreenUpdating", "EnableEvents", "DisplayAlerts", "StatusBar")
        return {name: out_of_vba(self.application.vba_get(name)) for name in names}


@functools.cache
def _modules(addin, on_mac):
    with ExcelFile(addin) as file:
        sources, kinds = file.vba_modules(), {m.name: m.kind for m in file.vba_project().modules}
    del sources["Sheet2"]
    lacking = re.compile(r".*\bDeclare .*|\bWithEvents ")  # `Outside` and `open` do their work.
    kinds = {n: "standard" if k == VBAModuleKind.standard else "class" for n, k in kinds.items()}
    kinds["ThisWorkbook"] = "document"
    return {
        name: (kinds[name], lacking.sub("", strip_directives(source, constants={"Mac": on_mac})))
        for name, source in sources.items()
    }
