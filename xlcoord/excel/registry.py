"""How a worksheet function is declared, and how its arguments are checked like any other cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from xlcoord.core.columns import BadValue, Column
from xlcoord.core.rows import NEEDED, InputError
from xlcoord.core.text import Language, Text, literal
from xlcoord.excel.cells import BAD_VALUE, NOT_AVAILABLE, as_grid, clipped
from xlcoord.reading.values import parse_cell


class Argument(NamedTuple):
    name: str
    column: Column
    optional: bool = False
    # A range given for a `cell` gives a result for each of its cells. A `list` or a `grid` is taken whole.
    shape: Literal["cell", "list", "grid"] = "cell"

    @property
    def help(self) -> Text:
        if self.column.label.render() == self.name and not self.column.unit:  # which is shown beside it
            return self.column.help
        unit = f" ({self.column.unit})" if self.column.unit else ""
        return literal("{label}{unit}. {help}", label=self.column.label, unit=unit, help=self.column.help)

    def checked(self, cell: Any) -> Any:
        try:
            value = self.column.check(parse_cell(cell, self.column))
            if value is None and not self.optional and self.shape == "cell":
                raise BadValue(NEEDED)
        except BadValue as error:
            raise InputError((self.name, error.text)) from error
        return value


class NoAnswer(BadValue):
    """The arguments are sound, but there is no such number: #N/A."""


@dataclass(frozen=True)
class Function:
    name: str
    help: Text
    arguments: tuple[Argument, ...]
    body: Callable[..., Any]

    def outcomes(self, given: Sequence[Any], lang: Language = "en") -> list[list[tuple[Any, str]]]:
        """A value and a reason for each cell of the result; the reason is empty unless the value is an error."""
        grids = [as_grid(each) for each in (*given, *[None] * (len(self.arguments) - len(given)))]
        sizes = {
            (len(grid), len(grid[0]))
            for grid, argument in zip(grids, self.arguments, strict=False)
            if argument.shape == "cell"
        } - {(1, 1)}
        if len(sizes) > 1 or len(grids) > len(self.arguments):
            return [[(BAD_VALUE, Text("excel.ranges_differ_size_too").render(lang))]]
        height, width = sizes.pop() if sizes else (1, 1)
        return [[self._outcome(grids, row, column, lang) for column in range(width)] for row in range(height)]

    def _outcome(self, grids: list[list[list[Any]]], row: int, column: int, lang: Language) -> tuple[Any, str]:
        try:
            values = {}
            for grid, argument in zip(grids, self.arguments, strict=True):
                if argument.shape == "cell":
                    values[argument.name] = argument.checked(grid[row % len(grid)][column % len(grid[0])])
                else:
                    values[argument.name] = (
                        grid if argument.shape == "grid" else [argument.checked(cell) for line in grid for cell in line]
                    )
            result = self.body(**values)
        except InputError as error:
            return BAD_VALUE, " ".join(f"{key}: {text.render(lang)}" for key, text in error.faults)
        except BadValue as error:
            return NOT_AVAILABLE if isinstance(error, NoAnswer) else BAD_VALUE, error.text.render(lang)
        result = result.render(lang) if isinstance(result, Text) else result
        return clipped(result) if isinstance(result, str) and any(
            len(grid) * len(grid[0]) > 1 for grid in grids
        ) else result, ""


FUNCTIONS: dict[str, Function] = {}


def worksheet_function(
    name: str, help_text: Text, *arguments: Argument
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def register(body: Callable[..., Any]) -> Callable[..., Any]:
        FUNCTIONS[name] = Function(name, help_text, arguments, body)
        return body

    return register
