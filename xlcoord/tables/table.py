"""How a sheet is declared: which inputs it shows, in what order, and which results follow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from xlcoord.core.columns import Column, Record, columns_of, heading
from xlcoord.core.text import Language, Text, fold


class Output(NamedTuple):
    """A result column. `decimals` is None for words."""

    key: str
    label: Text
    unit: str = ""
    decimals: int | None = None
    width: float = 0
    since: int = 1  # the format that added it: saved live workbooks find results by position, so later ones go last

    def heading(self, lang: Language) -> str:
        return heading(self.label, self.unit, lang)


class Setting(NamedTuple):
    """Something a technician sets: the input that holds it now and the result that proposes it."""

    label: Text
    existing: str
    proposed: str
    unit: str = ""
    brief: Literal["bare", "named"] | None = "bare"  # how a one-line summary shows it, if at all
    clears: bool = False  # no proposal means that it is switched off


STATUS = Output("status", Text("tables.status"), width=14)
# What the sheet of every kind of device shows beside its status.
VERDICT = (
    STATUS,
    Output("existing_status", Text("tables.existing_status"), width=14, since=2),
    Output("proposed_status", Text("tables.proposed_status"), width=14, since=2),
    Output("not_checked", Text("tables.not_checked_count"), decimals=0, width=11, since=2),
)
ACTION = Output("action", Text("tables.action"), width=17)
FINDINGS = Output("findings", Text("tables.findings"), width=96)
ASSUMPTIONS = Output("assumptions", Text("tables.assumptions"), width=60)

# Result values that are words; JSON keeps the keys.
WORDS = {
    "ok": Text("tables.ok"),
    "warning": Text("tables.warning"),
    "fail": Text("tables.fail"),
    "error": Text("tables.error"),
    "out-of-date": Text("tables.out_of_date"),
    "note": Text("tables.note"),
    "accepted": Text("tables.accepted"),
    "held": Text("tables.held"),
    "not-made": Text("tables.not_checked_word"),
    "keep": Text("tables.keep"),
    "change": Text("tables.change"),
    "replace": Text("tables.replace"),
    "no-safe-setting": Text("tables.no_safe_setting"),
    "on-hold": Text("tables.on_hold"),
    "short": Text("tables.short"),
    "medium": Text("tables.medium"),
    "long": Text("tables.long"),
    "differential": Text("tables.line_differential"),
    "overreach": Text("tables.permissive_overreach"),
    "underreach": Text("tables.permissive_underreach"),
    "3ph": Text("tables.3_phase"),
    "1ph": Text("tables.ground_word"),
}


@dataclass(frozen=True, eq=False)
class Table:
    key: str
    sheet: Text
    title: Text
    record: type[Record]
    main: tuple[str, ...]  # the inputs a normal row needs
    more: tuple[str, ...] = ()  # grouped away until used
    results: tuple[Output, ...] = (STATUS, FINDINGS)
    details: tuple[Output, ...] = ()  # results grouped away
    settings: tuple[Setting, ...] = ()
    labels: Mapping[str, Text] = field(default_factory=dict)  # where this sheet has a better name for an input
    # Drop-downs of text columns, made on demand so that a run reads only the catalog files it needs.
    suggestions: Callable[[], Mapping[str, tuple[str, ...]]] = dict
    aliases: tuple[str, ...] = ()
    criteria: tuple[str, ...] = ()  # the items of the Study sheet that its results depend on
    frozen: int = 2
    on_network: tuple[str, ...] = ()  # of `more`, those that a study of a network needs in sight from the start
    hidden: tuple[str, ...] = ()  # of `more`, those that bear on no result, and so stay away even when used

    @cached_property
    def columns(self) -> dict[str, Column]:
        columns = dict(columns_of(self.record))
        for key, label in self.labels.items():
            old = columns[key]
            columns[key] = replace(old, label=label, aliases=(*old.aliases, *old.label.spellings))
        return columns

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(map(fold, (self.key, *self.sheet.spellings, *self.aliases)))

    @property
    def outputs(self) -> tuple[Output, ...]:
        return self.results + self.details
