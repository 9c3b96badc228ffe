"""The parameters of every worksheet function, which its VBA wrapper and xlwings must agree on."""

from typing import NamedTuple

from xlcoord.excel.functions import FUNCTIONS

MODULE = "xlcoord.excel.udfs"


class Parameter(NamedTuple):
    name: str  # one that starts with * takes all the rest
    help: str
    is_optional: bool = False


def _bare(*names: str) -> list[Parameter]:
    return [Parameter(name, name) for name in names]


SIGNATURES = {
    **{
        name: [Parameter(each.name, str(each.help), each.optional) for each in function.arguments]
        for name, function in FUNCTIONS.items()
    },
    "XC_WHY": _bare("lang", "function_name", "*given"),
    "XC_STUDY": _bare("lang", "capacity", "path", "settings", "trials", "curve", "*tables"),
}
