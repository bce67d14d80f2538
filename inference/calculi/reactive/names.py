"""Which of the names in an AdjS program are the prelude's: those that nothing around binds."""

from typing import Any

from relations.core import Term
from relations.core.renaming import bound_names
from relations.core.terms import subterms
from relations.reactive import syntax as s
from relations.reactive.prelude import BUILTINS

from ...syntax.parsing import UNUSABLE, refusal
from ...syntax.printing import is_a
from ...syntax.rewriting import rewritten


def resolved(program: Term) -> Term:
    """The program with a builtin in the place of each variable that means one."""
    variables = [part for part in subterms(program) if is_a(part, s.Variable)]
    for variable in variables:
        if variable[1] == "_":
            raise refusal(UNUSABLE, variable)
    builtins = frozenset(variable[1] for variable in variables if variable[1] in BUILTINS)
    return rewritten(program, builtins or None, _visit)


def _visit(node: Term, builtins: frozenset[str]) -> Any:
    form, *parts = node
    if form is s.Variable and parts[0] in builtins:
        form = s.Builtin
    visible = [builtins] * len(parts)
    for binder, bodies in form.binds:
        bound = bound_names(node[binder], form.sorts[binder - 1])
        for body in bodies:
            visible[body - 1] -= {name for sort, name in bound if sort is s.name}
    return form, list(zip(parts, visible, strict=True))
