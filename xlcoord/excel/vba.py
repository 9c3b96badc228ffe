"""The workbook's VBA: the installed xlwings' own modules, a wrapper for each function, and the buttons."""

import re
import tempfile
from importlib.resources import files
from pathlib import Path

import pyopenvba

from xlcoord.core.text import Language, Text
from xlcoord.excel import udfs
from xlcoord.excel.cells import ERROR_MARK, PERCENT_MARK, clipped
from xlcoord.excel.functions import FUNCTIONS

_EVENTS = """
Private Sub Workbook_Open()
    XcOpen
End Sub

Private Sub Workbook_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    If Sh.Name <> "_Values" Then XcForgetValues
End Sub
"""
UNREACHABLE = Text("excel.python_not_answering")


def _string(text: str) -> str:
    """A VBA expression in ASCII, which reads the same under every code page.

    >>> _string("5 Ω")
    '"5 " & ChrW(937)'
    """
    pieces = re.findall(r"[ -~]+|.", text)
    return " & ".join(
        '"' + piece.replace('"', '""') + '"' if piece.isascii() else f"ChrW({ord(piece)})" for piece in pieces
    )


def wrapper(name: str) -> str:
    """As xlwings writes it, but passing values rather than ranges, and returning errors rather than their text."""
    parameters = udfs.SIGNATURES[name]
    named = [key for key, _, _ in parameters if key[0] != "*"]
    declared = [
        f"ParamArray {key[1:]}()" if key[0] == "*" else "Optional " * optional + key for key, _, optional in parameters
    ]
    lines = [
        f"Function {name}({', '.join(declared)})",
        "    On Error GoTo failed",
        "    Dim argsArray() As Variant, k As Long",
    ]
    rest = parameters[-1][0][1:] if parameters[-1][0][0] == "*" else None
    lines.append(
        f"    ReDim argsArray(0 To {len(named) - 1}" + (f" + UBound({rest}) - LBound({rest}) + 1)" if rest else ")")
    )
    lines += [
        f"    If Not IsMissing({key}) Then argsArray({index}) = XcValues({key})" for index, key in enumerate(named)
    ]
    if rest:
        lines += [
            f"    For k = LBound({rest}) To UBound({rest})",
            f"        argsArray({len(named)} + k - LBound({rest})) = XcValues({rest}(k))",
            "    Next k",
        ]
    call = f'XLPy.CallUDF("{udfs.__name__}", "{name}", argsArray, ThisWorkbook, Application.Caller)'
    lines.append(f"    {name} = XcResult({call})")
    return "\n".join([*lines, "    Exit Function", "failed:", f"    {name} = CVErr(2015)", "End Function", ""])


def _descriptions(lang: Language) -> str:
    lines = ["Public Sub XcDescribeFunctions()", "    Dim helps() As String"]
    for function in FUNCTIONS.values():
        lines.append(f"    ReDim helps(1 To {len(function.arguments)})")
        lines += [
            f"    helps({index}) = {_string(clipped(each.help.render(lang)))}"
            for index, each in enumerate(function.arguments, 1)
        ]
        lines.append(
            f'    Application.MacroOptions Macro:="{function.name}", '
            f"Description:={_string(function.help.render(lang))}, "
            'Category:="xlcoord", ArgumentDescriptions:=helps'
        )
    return "\n".join([*lines, "End Sub", ""])


def own_modules(lang: Language) -> dict[str, str]:
    constants = f'Option Explicit\nPrivate Const XC_ERROR_MARK = "{ERROR_MARK}"'
    constants += f'\nPrivate Const XC_PERCENT_MARK = "{PERCENT_MARK}"'
    buttons = (
        files(__package__).joinpath("xlcoord.bas").read_text(encoding="ascii").replace("Option Explicit", constants)
    )
    failure = f"Private Function XcFailure()\n    XcFailure = {_string(UNREACHABLE.render(lang))}\nEnd Function\n"
    return {
        "xlwings_udfs": '#Const App = "Microsoft Excel"\n\n' + "\n".join(map(wrapper, udfs.SIGNATURES)),
        "xlcoord": buttons + "\n" + failure,
        "xlcoord_help": _descriptions(lang),
    }


def with_modules(workbook: bytes, lang: Language) -> bytes:
    """The workbook with this installation's modules added or replaced. All else is left as it is."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsm")
        path.write_bytes(workbook)
        with pyopenvba.ExcelFile(str(files("xlwings") / "quickstart_standalone.xlsm")) as source:
            modules = {name: source.get_module(name) for name in ("xlwings", "Dictionary")}
        modules |= {
            name: f'Attribute VB_Name = "{name}"\n{code}'.replace("\n", "\r\n")
            for name, code in own_modules(lang).items()
        }
        with pyopenvba.ExcelFile(path) as book:
            if not book.has_vba_project():
                book.add_vba_project()
                book.set_module("ThisWorkbook", book.get_module("ThisWorkbook") + _EVENTS.replace("\n", "\r\n"))
            for name, code in modules.items():
                if name in book.module_names():
                    book.set_module(name, code)
                else:
                    kinds = pyopenvba.VBAModuleKind
                    book.vba_project().add_module(
                        name, code, kind=kinds.other if name == "Dictionary" else kinds.standard
                    )
            book.save()
        return path.read_bytes()
