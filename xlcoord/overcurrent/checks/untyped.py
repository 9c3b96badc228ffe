"""The checks that empty cells leave open: a value in any of them could have failed the device."""

from collections.abc import Iterator

from xlcoord.core.checks import Check
from xlcoord.core.text import Text, first_few
from xlcoord.overcurrent.characteristic import Protection
from xlcoord.overcurrent.checks import rules
from xlcoord.overcurrent.node import Node

_MOST_NAMED = 4


def untyped_checks(node: Node, protection: Protection, which: str) -> Iterator[Check]:
    yield from _margins(node)
    yield from _instantaneous(node, protection)
    if which == "existing":
        yield from _in_service(node)


def _margins(node: Node) -> Iterator[Check]:
    if names := [link.down.name for link in node.links if not link.low_a]:
        why = Text("overcurrent.low_currents_not_graded", names=first_few(names, _MOST_NAMED))
        yield rules.MARGIN.not_made(why=why)
    if any(link.lacks_group for link in node.links):
        yield rules.MARGIN.not_made("vector_group", why=Text("overcurrent.unbalanced_not_graded"))
    if unknown := [link.down if node.kv else node for link in node.links if bool(node.kv) != bool(link.down.kv)]:
        yield rules.MARGIN.not_made(why=Text("overcurrent.voltage_not_typed", name=unknown[0].name))
    if node.ungraded:
        yield rules.MARGIN.not_made(why=Text("overcurrent.no_ground_rows", names=first_few(node.ungraded, _MOST_NAMED)))
    if node.rival:
        yield rules.MARGIN.not_made("upstream", why=node.rival)


def _instantaneous(node: Node, protection: Protection) -> Iterator[Check]:
    """An empty cell may mean that there is none, or that nobody looked. The rule `off` says there is none."""
    if not (node.unit and protection.relay and "existing" in node.settings) or protection.relay.instantaneous_a:
        return
    record = node.unit.record
    if not (record.existing_instantaneous_a or record.instantaneous_rule == "off"):
        for rule in [rules.OVERREACH] * bool(node.links or node.is_swept) + [rules.INRUSH] * bool(node.duty.rides):
            yield rule.not_made("existing_instantaneous_a", why=Text("overcurrent.if_it_has_an_instantaneous"))


def _in_service(node: Node) -> Iterator[Check]:
    """One entry for all the defaults that its times rest on, and only where a time can fail it."""
    if node.unit and node.unit.record.ct_ratio and node.unit.tap_in_service is None:
        yield rules.IN_SERVICE.not_made("existing_tap", why=Text("overcurrent.pickup_taken_as_wanted"))
    is_timed = node.links or node.is_swept or node.duty.rides or node.duty.withstands
    timed = [node, *(link.down for link in node.links)] if is_timed else []
    if empty := {each: keys for each in timed if (keys := _defaults(each))}:
        labels = {key: each.row.layout.columns[key].label for each, keys in empty.items() for key in keys}
        names = first_few([each.name for each in empty], _MOST_NAMED)
        why = Text("overcurrent.times_by_default", columns=list(labels.values()), names=names)
        yield rules.TIMES_IN_SERVICE.not_made(why=why)


def _defaults(node: Node) -> list[str]:
    """The empty cells that decide its times in service."""
    unit, existing = node.unit, node.settings.get("existing")
    if not (unit and existing and existing.relay):
        return []
    has_choice = unit.model.entry.kind != "induction" and (unit.model.entry.generic or len(unit.model.curves) > 1)
    keys = ["existing_curve"] * has_choice + ["instantaneous_delay_s"] * bool(existing.relay.instantaneous_a)
    return [key for key in keys if key not in node.row.values]
