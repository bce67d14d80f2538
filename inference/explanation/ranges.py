"""Words for a mode, qualifier, lifetime or level that is out of its range."""

from relations.core import Sort, Term, hole
from relations.core.unknowns import walk

from .bounds import End
from .conflicts import OutOfOrder
from .phrasing import variable_in
from .scene import Scene, Story
from .sentences import joined


def out_of_order(scene: Scene, conflict: OutOfOrder) -> Story:
    step, (lower, upper) = scene.step, conflict
    order = step.relation.order
    sort = order.sort
    if upper is None:
        return _cycle(scene, lower, sort)
    for argument, end in zip(step.arguments, (lower, upper), strict=True):
        scene.phrasing.name(argument, end.value)
    if not order.elements and (said := scene.sentences.of_failure()):
        return Story(said, scene.elsewhere(scene.reasons.ends(lower, upper, sort)))
    if step.relation.gap:
        message = f"in {scene.subject}, `{scene.phrasing.premise(step)}` does not hold"
        return Story(message, scene.reasons.ends(lower, upper, sort))
    if isinstance(step.premise.arguments[0], Term):  # the rule itself spells out a floor
        is_exact = order.top is not None and order.below(order.top, lower.value)
        return out_of_range(scene, upper, lower, sort, "" if is_exact else "at least ")
    is_exact = order.below(upper.value, order.bottom)
    return out_of_range(scene, lower, upper, sort, "" if is_exact else "at most ")


def out_of_range(scene: Scene, found: End, required: End, sort: Sort, limit: str = "") -> Story:
    has, needs = (scene.phrasing.value(end.value, sort) for end in (found, required))
    message = f"no {sort} fits {scene.subject}"
    if has and needs:
        bearer = (sort.order.elements and _bearer(scene)) or f"in {scene.subject}, the {sort}"
        message = f"{bearer} is {has}, but must be {limit}{needs}"
    notes = scene.reasons.ends(found, required, sort)
    return Story(joined(message, scene.sentences.of_failure()), notes)


def _cycle(scene: Scene, start: End, sort: Sort) -> Story:
    for side in scene.step.arguments:
        scene.phrasing.name(side, hole(sort.letter))
    message = f"the {sort} of {scene.subject} would have to be greater than itself"
    return Story(
        joined(message, scene.sentences.of_failure()), scene.reasons.chain("", start.origin)
    )


def _bearer(scene: Scene) -> str | None:
    """What has the mode that is at fault: a variable, or the program here as a whole."""
    site = scene.site
    terms = (term for premise in site.step.children for term in premise.arguments)
    is_subsumption = any(walk(term) is site.node for term in terms)
    if is_subsumption or variable_in(site.node) or site.step is scene.step:
        return scene.subject
    return scene.phrasing.variable(scene.step)
