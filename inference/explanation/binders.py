"""Where a variable is bound, for a failure that is about how the variable ends up."""

import re

from unification import isvar

from relations.contexts import bind
from relations.core.terms import Span
from relations.core.tracing import Step
from relations.core.unknowns import walk

from .scene import Scene

_NAME, _FINAL = bind.fields.index("x"), bind.fields.index("final")


def binder_at_fault(scene: Scene) -> Span | None:
    """The binder's own text, if what failed is its `bind`, or a test of its final usage."""
    site = scene.site
    *helpers, _ = scene.places.within_site(scene.step)
    binding = next(filter(None, map(_binding_tested, helpers)), None)
    name = binding and walk(binding.arguments[_NAME])
    if not (binding and site.span and isinstance(name, str)):
        return None
    # One form may bind a name twice, as the two arms of a case do.
    *_, premise, _ = scene.places.within_site(binding)
    rivals = [s for s in site.step.children if s.relation is premise.relation and _has(s, name)]
    found = _spellings(scene, site.span, name)
    if len(found) == len(rivals) and premise in rivals:
        return found[rivals.index(premise)]
    return found[0] if len(found) == 1 else None


def _binding_tested(step: Step) -> Step | None:
    """The `bind` that a step is, or the one beside it whose final usage it is given."""
    if step.relation is bind:
        return step
    given = step.premise.arguments if step.relation else ()
    for other in step.parent.children if step.parent else ():
        final = other.premise.arguments[_FINAL] if other.relation is bind else None
        if isvar(final) and any(argument is final for argument in given):
            return other
    return None


def _has(step: Step, name: str) -> bool:
    return any(type(term) is str and term == name for term in map(walk, step.arguments))


def _spellings(scene: Scene, whole: Span, name: str) -> list[Span]:
    """Names have no places, so this looks in the text of the form, outside that of its parts."""
    text = whole.text
    for origin in map(scene.provenance.of, scene.site.node[1:]):
        part = origin and origin.written and not origin.written.implied and origin.written.span
        if part and part != whole and whole.start <= part.start and part.end <= whole.end:
            start, end = part.start - whole.start, part.end - whole.start
            text = text[:start] + " " * (end - start) + text[end:]
    pattern = rf"//.*|(?<![^\WλΛ])({re.escape(name)})(?![\w'])"
    starts = (whole.start + match.start() for match in re.finditer(pattern, text) if match[1])
    return [Span(whole.source, start, start + len(name)) for start in starts]
