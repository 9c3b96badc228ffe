"""Carry what was worked out for a device over to the next review of its study, where an edit has not reached it.

Proposing and judging keep their answers on each node and link. Whatever those answers read of a node or a link must be
among the facts compared here.
"""

from collections.abc import Iterable

from xlcoord.overcurrent.node import Link, Node


def recall(nodes: Iterable[Node], earlier: Iterable[Node]) -> None:
    """`nodes` have just been set up. `earlier` are of a review with the same criteria, curves and models."""
    before = {node.row: node for node in earlier if not node.is_swept}  # the sweep changes what it has judged
    same = {node: old for node in nodes if (old := before.get(node.row)) and _facts(node) == _facts(old)}
    recalled: dict[Link, Link] = {}
    for node, old in same.items():
        # Answers are found by their curves, and a curve of points equals only itself.
        node.unit, node.duty, node.checked, node.exposed = old.unit, old.duty, old.checked, old.exposed
        if existing := old.settings.get("existing"):
            node.settings["existing"] = existing
            node.set(existing)
        old_links = {link.down: link for link in old.links}
        for link in node.links:
            if link.down in same and (was := old_links.get(same[link.down])) and _terms(link) == _terms(was):
                recalled[link] = was
                link.gaps.update(was.gaps)
                link.checked.update(was.checked)
                link.demands.update({key: each._replace(link=link) for key, each in was.demands.items()})
    for node, old in same.items():
        if [recalled.get(link) for link in (*node.links, *node.backups)] == [*old.links, *old.backups]:
            node.sound, node.usable = old.sound, old.usable


def _facts(node: Node) -> tuple[object, ...]:
    return node.record, node.equipment, node.load_below, node.accepted, node.is_swept, bool(node.links)


def _terms(link: Link) -> tuple[object, ...]:
    return link.cases, link.interval, link.low_a, link.high_a, link.share, link.lacks_group
