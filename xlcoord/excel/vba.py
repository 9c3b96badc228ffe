"""The workbook's VBA: the installed xlwings' own modules, a wrapper for each function, and the modules in basic/."""

import json
import re
import tempfile
from importlib import metadata
from importlib.resources import files
from pathlib import Path

import pyopenvba

from xlcoord.core.text import Language, Text
from xlcoord.excel.cells import ERROR_MARK, FORMAT_MARK, clipped
from xlcoord.excel.functions import FUNCTIONS
from xlcoord.excel.live.arguments import RANGE_MARK, SHEETS_ARGUMENT, WHOLE_ARGUMENT
from xlcoord.excel.live.layout import LABEL_COLUMN
from xlcoord.excel.sheets.parts import DEVICE_NAME, FORMAT_KEY, IS_COPY, RESULTS, UNREACHABLE
from xlcoord.excel.signatures import MODULE, SIGNATURES
from xlcoord.tables.sheets import LINK_HEADING

_RANGE = "ByVal Sh As Object, ByVal Target As Range"
_EVENTS = {
    "Open()": "XcOpen",
    "BeforeClose(Cancel As Boolean)": "XcStopPython",
    f"SheetChange({_RANGE})": "XcChanged Sh, Target",
    f"SheetSelectionChange({_RANGE})": "XcSelected Target",
    "SheetActivate(ByVal Sh As Object)": "XcSelected Selection",
    "SheetFollowHyperlink(ByVal Sh As Object, ByVal Target As Hyperlink)": "XcShowSheet Target.TextToDisplay",
    f"SheetBeforeDoubleClick({_RANGE}, Cancel As Boolean)": "Cancel = XcShowDetail(Target)",
}
_OWN_EVENT = re.compile(r"(?im)(\r\n)?^Private Sub Workbook_.*\n.*\bXc[a-z]+\b.*\nEnd Sub\r?\n?")
_CONSTANTS = {
    "XC_ERROR_MARK": ERROR_MARK,
    "XC_FORMAT_MARK": FORMAT_MARK,
    "XC_RANGE_MARK": RANGE_MARK,
    "XC_SHEETS_ARGUMENT": SHEETS_ARGUMENT,
    "XC_WHOLE_ARGUMENT": WHOLE_ARGUMENT,
    "XC_RESULTS_NAME": RESULTS,
    "XC_DEVICE_NAME": DEVICE_NAME,
    "XC_FORMAT_KEY": FORMAT_KEY,
    "XC_LINK_HEADING": LINK_HEADING,
    "XC_LABEL_COLUMN": LABEL_COLUMN + 1,
}
_WORDS = {"XcWordsUnreachable": UNREACHABLE, "XcWordsCopy": IS_COPY, "XcWordsLoop": Text("excel.input_uses_result")}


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
    parameters = SIGNATURES[name]
    is_study = name == "XC_STUDY"
    named = [key for key, _, _ in parameters if key[0] != "*"]
    declared = [
        f"ParamArray {key[1:]}()" if key[0] == "*" else "Optional " * optional + key for key, _, optional in parameters
    ]
    lines = [
        f"Function {name}({', '.join(declared)})",
        "    On Error GoTo failed",
        "    Dim argsArray() As Variant",
    ]
    rest = parameters[-1][0][1:] if parameters[-1][0][0] == "*" else None
    lines.append(
        f"    ReDim argsArray(0 To {len(named) - 1}" + (f" + UBound({rest}) - LBound({rest}) + 1)" if rest else ")")
    )
    lines += [
        f"    If Not IsMissing({key}) Then argsArray({index}) = XcValues({key})" for index, key in enumerate(named)
    ]
    if rest:
        convert = "XcPlaced" if is_study else "XcValues"
        lines += [
            "    Dim k As Long",
            f"    For k = LBound({rest}) To UBound({rest})",
            f"        argsArray({len(named)} + k - LBound({rest})) = {convert}({rest}(k))",
            "    Next k",
        ]
    passed = "XcWithContext(argsArray)" if is_study else "argsArray"
    failed = (
        "XcNoResults(Err.Number, Err.Description, argsArray)" if is_study else "XcFailed(Err.Number, Err.Description)"
    )
    lines += [
        "    If Not XcReady() Then GoTo failed",
        f'    {name} = XcResult(XLPy.CallUDF("{MODULE}", "{name}", {passed}, ThisWorkbook, Application.Caller))',
    ]
    return "\n".join([*lines, "    Exit Function", "failed:", f"    {name} = {failed}", "End Function", ""])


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
    basic = files(__package__) / "basic"
    modules = {each.name.removesuffix(".bas"): each.read_text(encoding="ascii") for each in basic.iterdir()}
    constants = (f"Public Const {name} = {json.dumps(value)}\n" for name, value in _CONSTANTS.items())
    words = (
        f"\nPublic Function {name}() As String\n    {name} = {_string(text.render(lang))}\nEnd Function\n"
        for name, text in _WORDS.items()
    )
    return dict(sorted(modules.items())) | {
        "xlwings_udfs": '#Const App = "Microsoft Excel"\nOption Explicit\n\n' + "\n".join(map(wrapper, SIGNATURES)),
        "xlcoord_help": "".join(["Option Explicit\n", *constants, *words, "\n", _descriptions(lang)]),
    }


def _with_events(code: str) -> str:
    """xlcoord's handlers afresh. One that the user wrote, or added lines to, stays in place of ours."""
    code = _OWN_EVENT.sub("", code)
    for event, call in _EVENTS.items():
        if not re.search(rf"(?i)\bSub Workbook_{event.partition('(')[0]}\(", code):
            code += f"\r\nPrivate Sub Workbook_{event}\r\n    {call}\r\nEnd Sub\r\n"
    return code


def with_modules(workbook: bytes, lang: Language) -> bytes:
    """The workbook with this installation's modules added or replaced. All else is left as it is."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.xlsm")
        path.write_bytes(workbook)
        standalone = metadata.distribution("xlwings").locate_file("xlwings/quickstart_standalone.xlsm")
        with pyopenvba.ExcelFile(str(standalone)) as source:
            modules = {name: source.get_module(name) for name in ("xlwings", "Dictionary")}
        modules |= {
            name: f'Attribute VB_Name = "{name}"\n{code}'.replace("\n", "\r\n")
            for name, code in own_modules(lang).items()
        }
        with pyopenvba.ExcelFile(path) as book:
            if not book.has_vba_project():
                book.add_vba_project()
            book.set_module("ThisWorkbook", _with_events(book.get_module("ThisWorkbook")))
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
