"""What went wrong in the call that failed: the two things that could not both be so."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from relations.core import ANY, Judgement, Rule, Sort, eq
from relations.core.machine import Machine
from relations.core.orders import Below
from relations.core.primitives import Primitive
from relations.core.unknowns import Boundary, Var, fresh, walk

from .bounds import End, bounds_in_conflict
from .failure import Failure


class Pair(NamedTuple):
    found: Any
    expected: Any
    sort: Sort


class Unbound(NamedTuple):
    name: Any


class Mismatch(NamedTuple):
    """Two terms do not unify. `path` leads from the whole terms down to the parts that differ."""

    path: list[Pair]

    @property
    def is_circular(self) -> bool:
        return any(type(walk(side)) is Var for side in self.path[-1][:2])


class OutOfOrder(NamedTuple):
    """A lower bound exceeds an upper bound. With no `upper`, constraints form a rising cycle."""

    lower: End
    upper: End | None


class NoRule(NamedTuple):
    """No rule's conclusion matches. `candidates` are those that match the program, at least."""

    candidates: list[Rule]


class Unmet(NamedTuple):
    """A side condition is false. All that is known is whether an occurs check made it so."""

    is_circular: bool = False


Conflict = Unbound | Mismatch | OutOfOrder | NoRule | Unmet


def diagnose(failure: Failure) -> Conflict:
    """Try the failed call again, in slow motion. What it binds on the way is left in place."""
    step, m = failure.step, failure.problem.machine
    relation = step.relation
    if step.negated or relation is None:
        return Unmet()
    clash = m.clash if isinstance(m.clash, tuple) else (None, None)
    if isinstance(relation, Below):
        ends = bounds_in_conflict(m, step, failure.provenance)
        return OutOfOrder(*ends) if ends else Unmet()
    if isinstance(relation, Judgement):
        conflict = _against_conclusions(failure, relation)
    elif isinstance(clash[0], str) and clash[0] == "unbound":
        return Unbound(clash[1])
    else:
        conflict = _against_answer(failure, relation)
    is_circular = type(clash[0]) is Var and isinstance(clash[1], tuple)
    return Unmet(True) if is_circular and not isinstance(conflict, Mismatch) else conflict


def _against_conclusions(failure: Failure, judgement: Judgement) -> Conflict:
    step, m = failure.step, failure.problem.machine
    about = [i for i, sort in enumerate(judgement.sorts) if sort.innermost.program]
    others = [i for i in range(len(judgement.sorts)) if i not in about]

    def conclusion(rule: Rule) -> list[Any] | None:
        """The rule's conclusion with new unknowns, if it is about this program."""
        patterns = map(Boundary().enter, rule.conclusion.arguments)
        terms = [failure.provenance.answered(pattern, step) for pattern in patterns]
        return terms if all(m.unify(terms[i], step.arguments[i]) for i in about) else None

    mark, candidates, clashing = len(m.trail), [], []
    for rule in failure.problem.system.rules.of(judgement):
        if (terms := conclusion(rule)) is not None:
            candidates.append(rule)
            is_close = all(map(_may_match, terms, step.arguments))
            if is_close and not all(m.unify(terms[i], step.arguments[i]) for i in others):
                clashing.append(rule)
        m.undo(mark)
    suspects = clashing or candidates
    if len(suspects) == 1 and (terms := conclusion(rule := suspects[0])):
        step.rule = rule
        for i in others:
            # A rule about a program says what it has, and so does an argument that is repeated.
            # The patterns of any other rule say what it needs.
            has = about or not isinstance(rule.conclusion.arguments[i], tuple)
            pair = (terms[i], step.arguments[i]) if has else (step.arguments[i], terms[i])
            if mismatch := _mismatch(m, Pair(*pair, judgement.sorts[i])):
                return mismatch
    step.rule = None
    return NoRule(candidates)


def _may_match(pattern: Any, term: Any) -> bool:
    """Whether the outermost constructors agree, so that a rule was worth trying."""
    pattern, term = walk(pattern), walk(term)
    return not (isinstance(pattern, tuple) and isinstance(term, tuple)) or pattern[0] is term[0]


def _against_answer(failure: Failure, relation: Primitive) -> Conflict:
    """Leave one argument open, and compare what the primitive puts there with what was wanted."""
    step, m = failure.step, failure.problem.machine
    mark = len(m.trail)
    for position, sort in reversed(list(enumerate(relation.sorts))):
        if sort.opaque:
            continue
        arguments = [*map(walk, step.arguments)]
        answer = arguments[position] = fresh()
        if _answers(m, relation, arguments):
            failure.provenance.record_bindings(m, step, mark)
            found = step.arguments[0] if relation is eq else answer
            if mismatch := _mismatch(m, Pair(found, step.arguments[position], sort)):
                return mismatch
        m.undo(mark)
    return Unmet()


def _answers(m: Machine, relation: Primitive, arguments: list[Any]) -> bool:
    try:
        outcome = relation.run(m, *arguments)
        return any(outcome) if isinstance(outcome, Iterator) else outcome is True
    except Exception:  # no rule leaves this argument open, so the primitive need not allow for it
        return False


def _mismatch(m: Machine, whole: Pair) -> Mismatch | None:
    """The first place at which two terms fail to unify, if they do."""
    if m.unify(whole.found, whole.expected):
        return None
    seen: set[tuple[int, int]] = set()
    pending: list[tuple[Pair, Any]] = [(whole, None)]  # each with a linked list of those around it
    while pending:
        link = pending.pop()
        found, expected = walk(link[0].found), walk(link[0].expected)
        if found is expected or (id(found), id(expected)) in seen:
            continue
        seen.add((id(found), id(expected)))
        if isinstance(found, tuple) and isinstance(expected, tuple) and found[0] is expected[0]:
            inner = zip(found[1:], expected[1:], found[0].sorts_within(link[0].sort), strict=True)
            pending += [(Pair(*parts), link) for parts in reversed(list(inner))]
        elif isinstance(found, tuple) or found != expected:
            return Mismatch(_unlinked(link))
    return Mismatch([whole])


def _unlinked(link: Any) -> list[Pair]:
    path = []
    while link:
        pair, link = link
        sorts = (side[0].sort for side in map(walk, pair[:2]) if isinstance(side, tuple))
        path.append(pair._replace(sort=next((s for s in sorts if s is not ANY), pair.sort)))
    return path[::-1]
