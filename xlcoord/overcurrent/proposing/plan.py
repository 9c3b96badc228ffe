"""Settings for devices that depend on each other, such that the sheets issued are safe with all else left as it is.

A device is changed only to a setting that fails nothing, neither its own checks nor a margin to any neighbour. One that
has no such setting stays as it is in service, and the devices around it must then fit that.
"""

import heapq
from collections.abc import Collection, Mapping

from xlcoord.overcurrent.characteristic import Protection
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.proposing.choices import by_rule
from xlcoord.overcurrent.proposing.dials import base_setting
from xlcoord.overcurrent.proposing.relay import dialled, failures, sound_setting
from xlcoord.overcurrent.proposing.search import room_for, search
from xlcoord.overcurrent.tree import connected

State = dict[Node, Protection | None]  # None for a device whose settings are unknown
_MOST_ROUNDS = 5


def propose(nodes: list[Node], criteria: OvercurrentCriteria) -> None:
    """For these devices, given loads first. Any others that they are linked to stay as they are set."""
    for group in connected(nodes, lambda node: node.neighbours):
        state: State = {node: node.settings.get("existing") for node in group}
        # Where there was trouble, go on from the outcome until it stands: then proposing again changes nothing.
        for _ in range(_MOST_ROUNDS):
            start = state
            state, was_easy = _round(start, criteria)
            if was_easy or state == start:
                break
        for node in group:
            _show(node, state, criteria)


def _round(start: State, criteria: OvercurrentCriteria) -> tuple[State, bool]:
    """The outcome, and whether every device found a setting at the first try."""
    state, stuck = _settle(start, {}, criteria)
    count, failing = _failing(state, stuck, criteria)
    if scope := list(start) if criteria.search else room_for(failing, start, criteria):
        searched, stuck = _settle(start, search(scope, start, criteria), criteria)
        count_after = _failing(searched, stuck, criteria)[0]
        if count_after < count or (criteria.search and count_after == count):
            _restore_dials(searched, start, criteria)
            return searched, not (count or count_after)
        _put(state, criteria)
    return state, not (stuck or count)


def _put(state: State, criteria: OvercurrentCriteria) -> None:
    for node, protection in state.items():
        node.settings["proposed"] = protection or _guess(node, criteria)


def _guess(node: Node, criteria: OvercurrentCriteria) -> Protection:
    """What a device with no sheet and unknown settings is taken to have, for its backups to be graded at all."""
    return (sound_setting(node, None, (), criteria) if node.is_barred else None) or base_setting(node, criteria)


def _limits(node: Node, state: State, staying: Collection[Node]) -> list[Link]:
    """The links to backups that will not move, where their settings are known."""

    def is_limit(backup: Node) -> bool:
        if backup in state:
            return backup in staying and state[backup] is not None
        return "proposed" in backup.settings and not backup.is_unset

    return [link for link in node.backups if is_limit(link.up)]


def _setting(
    node: Node,
    now: Protection | None,
    state: State,
    staying: Collection[Node],
    criteria: OvercurrentCriteria,
    hint: Protection | None = None,
) -> Protection | None:
    """Over a device whose settings can only be guessed, nothing is hurried for the sake of speed."""
    if now and any(link.down in state and state[link.down] is None for link in node.links):
        criteria, hint = criteria.model_copy(update={"proposals": "keep-sound", "search": False}), None
    return sound_setting(node, now, _limits(node, state, staying), criteria, hint)


def _settle(start: State, hints: Mapping[Node, Protection], criteria: OvercurrentCriteria) -> tuple[State, set[Node]]:
    """From the loads upward. Also returns the relays that found no setting when their turn came."""
    nodes, state = list(start), dict(start)
    places = {node: index for index, node in enumerate(nodes)}
    fixed = {node for node in nodes if node.is_barred or not node.is_free}
    staying, turns = set(fixed), list(range(len(nodes)))
    for node, protection in start.items():
        if protection:
            node.settings["proposed"] = protection
    while turns:
        node = nodes[turn := heapq.heappop(turns)]
        if turns and turns[0] == turn:
            continue
        again = []
        if node not in staying:
            found = _setting(node, start[node], state, staying, criteria, hints.get(node))
            state[node] = found or start[node]
            if found is None:
                staying.add(node)
                again += [link.down for link in node.links]
        if (protection := state[node] or _guess(node, criteria)) != node.settings.get("proposed"):
            node.settings["proposed"] = protection
            again += [link.up for link in node.backups]
        for each in again:
            if each in places:
                heapq.heappush(turns, places[each])
    stuck = staying - fixed
    # One that could not follow the devices below may yet be mended, now that those have stayed too.
    for node in sorted(stuck, key=places.__getitem__):
        is_failing = state[node] is None or failures(node, node.settings["proposed"], criteria)
        if is_failing and (found := _setting(node, start[node], state, state, criteria)):
            state[node] = node.settings["proposed"] = found
    return state, stuck


def _failing(state: State, stuck: Collection[Node], criteria: OvercurrentCriteria) -> tuple[int, list[Node]]:
    """How many failures are left, and on which devices. Those that found a setting have none."""
    counts = {
        node: len(failures(node, node.settings["proposed"], criteria)) if state[node] else 1
        for node in state
        if node in stuck or not node.is_free or (node.is_barred and state[node])
    }
    return sum(counts.values()), [node for node, count in counts.items() if count]


def _restore_dials(state: State, start: State, criteria: OvercurrentCriteria) -> None:
    """The search cuts a dial as far as it goes. Give back all that the backups leave room for."""
    for node, protection in reversed(state.items()) if criteria.keeps_sound else ():
        if protection and protection.relay and start[node] and protection != start[node]:
            eased = dialled(node, protection.relay, start[node], _limits(node, state, state), criteria)
            if not failures(node, eased, criteria):
                state[node] = node.settings["proposed"] = eased


def _show(node: Node, state: State, criteria: OvercurrentCriteria) -> None:
    """A relay with no safe setting shows what the rules give."""
    protection = state[node]
    if node.is_free and node.is_barred:
        node.set(sound_setting(node, protection, (), criteria) or base_setting(node, criteria), held=True)
    elif protection is None or (node.is_free and failures(node, protection, criteria)):
        node.set(dialled(node, by_rule(node, criteria), protection, (), criteria), held=True)
    else:
        node.set(protection)
