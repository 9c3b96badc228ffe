"""A diagram cut into areas that each fit a page. Within one, every branch has a row and a column to itself."""

from collections import deque
from dataclasses import dataclass, field

from xlcoord.report.plots.diagram import Branch, Bus, Diagram

ROW, HEADING = 26.0, 17.0  # points of height for a branch, and above it for the name of a bus
MOST_HEIGHT, MOST_COLUMNS = 610.0, 5


@dataclass(eq=False)
class Tree:
    """A bus, drawn as a bar, and all that leaves it to the right."""

    bus: Bus
    column: int
    feeds: list[Branch]  # those that reach it from the left
    leaving: list[Branch]
    below: dict[Bus, "Tree"] = field(default_factory=dict)

    @property
    def ways(self) -> "list[Tree | Branch]":
        """From the top down. A branch alone is a machine, closes a loop or leaves the area."""
        return [*self.below.values(), *(each for each in self.leaving if each.beyond(self.bus) not in self.below)]

    @property
    def height(self) -> float:
        """With the room for its name, which its first bus below shares."""
        ways = sum(way.height if isinstance(way, Tree) else ROW for way in self.ways) - HEADING * bool(self.below)
        return HEADING + max(ROW, ROW * len(self.feeds), ways)

    @property
    def columns(self) -> int:
        return max([self.column + bool(self.leaving), *(tree.columns for tree in self.below.values())])

    @property
    def buses(self) -> list[Bus]:
        return [self.bus, *(bus for tree in self.below.values() for bus in tree.buses)]


def areas_of(diagram: Diagram) -> list[list[Tree]]:
    """Each area is grown outwards from the source, or from the edge of those before it, until its page is full."""
    areas: list[list[Tree]] = []
    placed: set[Bus] = set()
    for start in diagram.buses:
        edge = deque([start])
        while edge:
            if (bus := edge.popleft()) in placed:
                continue
            tree = _grow(diagram, bus, placed)
            edge += [each.beyond(bus) for bus in tree.buses for each in diagram.at[bus]]
            room = (area for area in areas[-4:] if tree.height + sum(each.height for each in area) <= MOST_HEIGHT)
            if area := next(room, None):
                area.append(tree)
            else:
                areas.append([tree])
    return areas


def _grow(diagram: Diagram, start: Bus, placed: set[Bus]) -> Tree:
    def tree_at(bus: Bus, column: int, feeds: list[Branch]) -> Tree:
        return Tree(bus, column, feeds, [each for each in diagram.at[bus] if each not in feeds])

    root = tree_at(start, 0, [each for each in diagram.at[start] if each.table == "Sources"][:1])
    most_height, trees = max(MOST_HEIGHT, root.height), [root]
    placed.add(start)
    for with_open in (False, True):  # an open branch shapes the drawing only where nothing else reaches
        for tree in trees:
            for bus in (each.beyond(tree.bus) for each in tree.leaving if each.in_service or with_open):
                if bus in placed:
                    continue
                feeds = [each for each in tree.leaving if each.beyond(tree.bus) is bus]
                tree.below[bus] = tree_at(bus, tree.column + 1, feeds)
                if tree.below[bus].columns > MOST_COLUMNS or root.height > most_height:
                    del tree.below[bus]
                else:
                    placed.add(bus)
                    trees.append(tree.below[bus])
    return root
