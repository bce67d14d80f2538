"""Puts a conflict into words."""

from relations.core import ListOf
from relations.core.unknowns import walk

from .binders import binder_at_fault
from .conflicts import Conflict, Mismatch, NoRule, OutOfOrder, Unbound, Unmet
from .mismatches import incompatible, mismatch
from .phrasing import variable_in
from .places import is_routine, rule_at
from .ranges import out_of_order
from .report import Explanation, Note
from .scene import Scene, Story
from .sentences import joined

_MAX_NOTES = 10
_MAX_CONDITION = 40  # characters, past which a sentence says it better than the condition
_MAX_RULES = 4  # that are named when none applies


def narrate(scene: Scene, conflict: Conflict) -> Explanation:
    story = _story(scene, conflict)
    blamed = story.blamed or scene.blamed
    user = blamed.parent
    # The rule that starts every derivation is not on paper. Name the one that did not fit.
    is_start = user is None or (user.parent is None and is_routine(user))
    rule = rule_at(scene.step if is_start or user is None else user)
    premise = story.premise or scene.phrasing.premise(blamed)
    notes = tuple(dict.fromkeys(story.notes))[:_MAX_NOTES]
    return Explanation(
        story.message, binder_at_fault(scene) or scene.site.span, rule, premise, notes
    )


def _story(scene: Scene, conflict: Conflict) -> Story:
    match conflict:
        case Unbound():
            return _unbound(scene, conflict)
        case Mismatch():
            return mismatch(scene, conflict)
        case OutOfOrder():
            return out_of_order(scene, conflict)
        case NoRule():
            return _no_rule(scene, conflict)
        case Unmet(is_circular=True):
            return Story(f"{scene.subject} would need an infinite type", _inputs(scene))
    return _unmet(scene)


def _unbound(scene: Scene, conflict: Unbound) -> Story:
    name = scene.phrasing.text(conflict.name)
    # The sentence on an occurrence's look-up is about its use, and not its existence.
    said = "" if variable_in(scene.site.node) else scene.sentences.say(scene.speaker)
    return Story(joined(f"`{name}` is not in scope", said), [], premise=f"{name} ∈ Γ")


def _no_rule(scene: Scene, conflict: NoRule) -> Story:
    names = [rule.name for rule in conflict.candidates]
    if scene.site.step is scene.step and not names:
        message = f"no rule applies to {scene.subject}"
    else:
        tried = f" (tried {', '.join(names)})" if 1 < len(names) <= _MAX_RULES else ""
        message = f"no rule gives `{scene.phrasing.premise(scene.step)}`{tried}"
    if said := scene.sentences.of_failure():
        return Story(said, _inputs(scene))
    return incompatible(scene) or Story(message, _inputs(scene))


def _unmet(scene: Scene) -> Story:
    blamed, said = scene.blamed, scene.sentences.of_failure()
    if not said and (story := incompatible(scene)):
        return story
    condition, notes = scene.phrasing.premise(blamed), _inputs(scene)
    if said:
        is_helper = scene.site.step not in (blamed, blamed.parent)
        is_intricate = is_helper and len(condition) > _MAX_CONDITION
        return Story(said, notes, blamed.parent if is_intricate else blamed)
    if blamed.relation is None:
        return Story(f"{scene.subject} fails a side condition", notes)
    if blamed.premise.control == "unless":
        return Story(f"`{scene.phrasing.judgement(blamed)}` holds, but must not", notes)
    return Story(f"`{condition}` does not hold", notes)


def _inputs(scene: Scene) -> list[Note]:
    """Where the values that the failed call was given came from."""
    step, notes = scene.step, []
    sorts = step.relation.sorts if step.relation else ()
    for argument, sort in zip(map(walk, step.arguments), sorts, strict=False):
        if isinstance(argument, tuple):
            own = argument[0].sort
            if not (own.opaque or own.program or isinstance(own, ListOf)):
                value = scene.phrasing.value(argument, sort)
                notes += scene.reasons.chain(value, scene.provenance.of(argument))
    pointed = {note.span for note in notes}
    notes += [note for note in scene.reasons.grounds(step) if note.span not in pointed]
    of_rule = [] if scene.speaker else scene.sentences.of_rule(scene.site.step)
    return scene.elsewhere(notes) + of_rule
