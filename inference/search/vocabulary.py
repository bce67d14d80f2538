"""The forms that annotations are made of, and how to reach some of them from any sort."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from math import inf
from typing import Any

from relations.core import Sort, System
from relations.core.sorts import Atoms, Constructor

Scope = Mapping[Sort, Sequence[str]]
Forms = frozenset[Constructor]

DEPTH = 3
"""From the top of an annotation to a quantifier, and from that to a mention of its variable."""


class Vocabulary:
    """`quantifiers` are the forms that bind a name, and `mentions` those that use one."""

    def __init__(self, system: System) -> None:
        own = [form for form in system.constructors if form.invented]
        self._forms = {form.sort: [f for f in own if f.sort is form.sort] for form in own}
        self.quantifiers = frozenset(form for form in own if form.binds and not form.sort.program)
        self._bound = {form.sorts[at - 1].innermost for form in own for at, _ in form.binds}
        self.mentions = frozenset(f for f in own if self._names(f) and not f.sort.program)
        self._gaps = cache(self._measure)

    def odds(self, sort: Sort, wanted: Forms, scope: Scope, depth: int) -> dict[Any, float]:
        """Leaves and compound forms get equal shares, and so does what is `wanted`.

        None stands for leaving the annotation to inference.
        """
        forms = [f for f in self._forms.get(sort, ()) if all(map(scope.get, self._names(f)))]
        leaves = [form for form in forms if all(isinstance(s, Atoms) for s in form.sorts)]
        groups: list[Sequence[Constructor | None]]
        if wanted:
            near = [f for f in forms if any(self.gap(s, wanted) < depth for s in f.sorts)]
            groups = [[form for form in forms if form in wanted], near]
        else:
            compound = [form for form in forms if form not in leaves and (depth or not leaves)]
            groups = [leaves, [form for form in leaves if form in self.mentions], compound]
            groups += [[None]] if sort.order else []
        odds: dict[Any, float] = defaultdict(float)
        for group in groups:
            for form in group:
                odds[form] += 1 / len(group)
        return odds

    def gap(self, sort: Sort, wanted: Forms) -> float:
        """How many forms must stand above one of `wanted` in a term of this sort."""
        return self._gaps(wanted).get(sort.innermost, inf)

    def _measure(self, wanted: Forms) -> dict[Sort, int]:
        gaps = {form.sort: 0 for form in wanted}
        forms = [form for forms in self._forms.values() for form in forms]
        for gap in range(1, DEPTH + 1):
            above = [f.sort for f in forms if any(s.innermost in gaps for s in f.sorts)]
            gaps = dict.fromkeys(above, gap) | gaps
        return gaps

    def _names(self, form: Constructor) -> list[Sort]:
        """The kinds of bound name that a form mentions."""
        return [] if form.binds else [sort for sort in form.sorts if sort in self._bound]
