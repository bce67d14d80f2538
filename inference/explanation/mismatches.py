"""Words for two terms that do not unify."""

from typing import Any

from relations.core import ListOf, Sort, System, eq, hole
from relations.core.completion import is_record
from relations.core.sorts import Atoms
from relations.core.unknowns import Var, walk

from .conflicts import Mismatch, Pair
from .places import is_routine
from .ranges import out_of_range
from .reasons import sorts_of_types
from .scene import Scene, Story
from .sentences import is_report, joined


def mismatch(scene: Scene, conflict: Mismatch) -> Story:
    *around, leaf = conflict.path
    shapes = _shapes(scene.system)
    whole = next((pair for pair in conflict.path if pair.sort in shapes), None)
    whole = whole or (leaf if leaf.sort is scene.system.type_sort else None)
    if conflict.is_circular:
        story = _circular(scene, leaf)
    elif whole:
        if around and isinstance(leaf.sort, Atoms) and not leaf.sort.order:
            leaf = around[-1]  # two names differ, and it is the terms around them that are shown
        story = _types(scene, whole, leaf)
    elif leaf.sort.order and leaf.sort.order.elements:
        return _modes(scene, leaf, is_equation=not around and scene.step.rule is None)
    else:
        return _states(scene, leaf)
    # Of a wrong type, it is the premise that asked for it that a reader will look for.
    is_hidden = not scene.speaker and is_routine(scene.blamed)
    if is_hidden or scene.blamed is scene.site.step:
        return story._replace(blamed=scene.places.entry(scene.step))
    return story


def _types(scene: Scene, whole: Pair, leaf: Pair) -> Story:
    found, expected = (scene.phrasing.quote(side, whole.sort) for side in whole[:2])
    expected = f"another {expected}" if expected == found else expected
    ends = scene.end(leaf.found), scene.end(leaf.expected)
    if _was_asked_of_site(scene, walk(whole.expected)):
        notes = scene.reasons.ends(*ends, leaf.sort)
        message = _has_type(scene, found, expected, whole.sort)
        if not is_report(said := scene.sentences.of_failure(of_types=True)):
            message = joined(message, said)
    else:
        plain = f"in {scene.subject}, {found} does not match {expected}"
        message = scene.sentences.of_failure() or plain
        notes = scene.reasons.ends(*ends, leaf.sort)
    return Story(message, notes + scene.sentences.of_rule(scene.places.entry(scene.step).parent))


def incompatible(scene: Scene) -> Story | None:
    """The story, if what failed relates some type to the one asked for, as subtyping does."""
    *helpers, _ = scene.places.within_site(scene.step)
    for step in reversed(helpers):
        fields = zip(step.arguments, step.relation.sorts if step.relation else (), strict=False)
        types = [(walk(term), sort) for term, sort in fields if sort in _shapes(scene.system)]
        if len(types) == 2 and _was_asked_of_site(scene, types[1][0]):
            found, expected = (scene.phrasing.quote(*pair) for pair in types)
            (given, sort), (asked, _) = types
            notes = scene.reasons.ends(scene.end(given), scene.end(asked), sort)
            return Story(_has_type(scene, found, expected, sort), notes)
    return None


def _has_type(scene: Scene, found: str, expected: str, sort: Sort) -> str:
    noun = "type" if sort is scene.system.type_sort else sort.name
    return f"{scene.subject} has {noun} {found}, but {expected} is expected"


def _circular(scene: Scene, leaf: Pair) -> Story:
    sides = leaf[:2] if type(walk(leaf.found)) is Var else leaf[1::-1]
    if not leaf.sort.variable:
        scene.phrasing.name(sides[0], hole(leaf.sort.letter))
    unknown, term = (scene.phrasing.quote(side, leaf.sort) for side in sides)
    message = f"{scene.subject} would need an infinite type: {unknown} would have to be {term}"
    origin = scene.provenance.of(sides[1])
    return Story(message, scene.reasons.chain(term, origin and origin.first))


def _modes(scene: Scene, leaf: Pair, is_equation: bool) -> Story:
    found, expected = scene.end(leaf.found), scene.end(leaf.expected)
    # An equation has no direction, but the greater side is the one that went too far.
    if is_equation and leaf.sort.order.below(found.value, expected.value):
        found, expected = expected, found
    return out_of_range(scene, found, expected, leaf.sort)


def _states(scene: Scene, leaf: Pair) -> Story:
    """Two usages differ, or anything else that is no part of a type."""
    found, expected, blamed = scene.end(leaf.found), scene.end(leaf.expected), scene.blamed
    has, needs = (scene.phrasing.quote(end.value, leaf.sort) for end in (found, expected))
    variable = None if isinstance(leaf.sort, Atoms) else scene.phrasing.variable(scene.step)
    scene.reasons.variable, premise = variable, ""
    if isinstance(leaf.sort, ListOf):  # of markers, say, which have no place on paper
        premise = scene.phrasing.by_name((blamed.relation is eq and blamed.parent) or blamed)
    elif variable and is_routine(blamed):
        premise = f"{variable} : {needs}".replace("`", "")
    plain = f"{variable or scene.subject} is {has} here, but must be {needs}"
    message = scene.sentences.of_failure() or plain
    notes = scene.elsewhere(scene.reasons.ends(found, expected, leaf.sort))
    return Story(message, notes, premise=premise)


def _was_asked_of_site(scene: Scene, wanted: Any) -> bool:
    """Whether a term is the type that the program here was asked to have, its modes aside."""
    pending = [*scene.site.step.arguments]
    for term in map(walk, pending):
        if isinstance(term, tuple) and not (term[0].opaque or term[0].sort.program):
            # Provenance copies a term, but not its parts.
            if isinstance(wanted, tuple) and [*map(id, term)] == [*map(id, wanted)]:
                return True
            pending += term[1:] if is_record(term[0].sort) else ()
    return False


def _shapes(system: System) -> set[Sort]:
    """The sorts that give a type its shape, as opposed to its modes and other trimmings."""
    sorts = sorts_of_types(system)
    shapes = {s for s in sorts if not (s.order or is_record(s) or isinstance(s, Atoms))}
    return shapes or {system.type_sort}
