"""The markers of a long scope, and summaries that stand for many of them.

Under `n` markers, `n` look-ups would impose `n²` constraints. But if the fields of a marker are
all ordered, and a lower marker demands more, then one marker below a whole run says as much as the
run does. Such a sort of markers is declared `summarised`.
"""

from typing import Any, NamedTuple

from immutables import Map

from .machine import Machine
from .posting import post
from .sorts import Cons, Nil
from .unknowns import fresh, walk

_FEW = 16  # markers that are listed as they are

Summary = dict[Any, Any]
"""A marker for each constructor that occurs in a run."""


class Marked(NamedTuple):
    """A marker, which is number `depth` from the outside, and those before it."""

    marker: Any
    depth: int
    earlier: "Map[int, Marked]"

    def at(self, depth: int) -> "Marked":
        return self if depth == self.depth else self.earlier[depth]

    def then(self, marker: Any) -> "Marked":
        return Marked(walk(marker), self.depth + 1, self.earlier.set(self.depth, self))


UNMARKED = Marked(None, 0, Map())


def markers_after(m: Machine, start: int, last: Marked) -> Any:
    """The list of the markers past the first `start`, or of summaries that say the same.

    Either way, it ends with the innermost marker itself.
    """
    if last.depth - start <= _FEW or not last.marker[0].sort.summarised:
        return _listed(m, last, last.depth - start)
    # Split at the roundest depth in the range, so that many ranges share their halves.
    low_bits = (start ^ last.depth).bit_length() - 1
    middle = last.depth >> low_bits << low_bits
    listed = _listed(m, last, 1)
    for end in (last.depth, start + 1):
        for marker in _summary(m, last, middle, end).values():
            listed = Cons, marker, listed
    return listed


def _listed(m: Machine, last: Marked, length: int) -> Any:
    """The innermost markers. Look-ups from one place share the tails of their lists."""
    if id(last) not in m.notes:
        m.note(id(last), (last, [Nil]))
    tails = m.notes[id(last)][1]
    while len(tails) <= length:
        tails.append((Cons, last.at(last.depth + 1 - len(tails)).marker, tails[-1]))
    return tails[length]


def _summary(m: Machine, last: Marked, middle: int, end: int) -> Summary:
    """The summary from depth `middle` to depth `end`, made from the one that stops just short."""

    def key(depth: int) -> tuple[int, int, int]:
        return id(last.at(max(middle, depth))), middle, depth

    outwards = 1 if end >= middle else -1
    known = end
    while known != middle and key(known) not in m.notes:
        known -= outwards
    marker = last.at(middle).marker
    summary = {marker[0]: marker} if known == middle else m.notes[key(known)][1]
    for depth in range(known + outwards, end + outwards, outwards):
        marker = last.at(depth).marker
        summary = {**summary, marker[0]: _below_both(m, summary.get(marker[0], marker), marker)}
        m.note(key(depth), (last, summary))  # holds `last`, so that no id is reused
    return summary


def _below_both(m: Machine, one: Any, other: Any) -> Any:
    lower = (one[0], *(fresh() for _ in one[1:]))
    for position, sort in enumerate(one[0].sorts, 1):
        for upper in (one, other):
            post(m, sort.order.leq, lower[position], upper[position])
    return lower
