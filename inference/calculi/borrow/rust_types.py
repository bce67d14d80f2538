"""The types of the borrow calculus in Rust. rustc infers every lifetime that is not quantified."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from relations.borrow import syntax as s
from relations.borrow.lifetimes import CALL, Bound
from relations.core import LimitError
from relations.core.sorts import Cons
from relations.core.unknowns import Var, walk

_BASE = {s.NAT[0]: "u64", s.BOOL[0]: "bool", s.UNIT[0]: "()", s.NATVEC[0]: "Vec<u64>"}
_MAX_PIECES = 1_000_000

_POLYMORPHIC = """\
trait Call{n}<{fixed}> {{
    fn call<'c, {bound}>(self: Box<Self>, x: {parameter}) -> {result} where {outlive};
}}
impl<{fixed}, E: 'k, F> Call{n}<{fixed}> for (E, F)
where F: {code} {{
    fn call<'c, {bound}>(self: Box<Self>, x: {parameter}) -> {result} where {outlive} {{
        let mut out = Within(None, []);
        (self.1)(Within((self.0, x), []), &mut out);
        out.0.unwrap()
    }}
}}
type Poly{n}<'h, {fixed}> = ManuallyDrop<Box<dyn Call{n}<{fixed}> + 'h>>;
fn poly{n}<'h, {fixed}, E: 'k + 'h, F: 'h>(captures: E, code: F) -> Poly{n}<'h, {fixed}>
where F: {code} {{
    ManuallyDrop::new(Box::new((captures, code)))
}}"""


def form_of(term: Any, default: Any = s.NAT) -> Any:
    """The constructor of an engine term, or that of `default` if nothing has decided it."""
    term = walk(term)
    return (default if type(term) is Var else term)[0]


def is_mutable(type_: Any) -> bool:
    return form_of(type_) is s.Ref and form_of(walk(type_)[2], s.SHR) is s.MUT[0]


class RustTypes:
    """Writes types, and collects the `declarations` that the polymorphic ones need.

    A polymorphic function is a trait object. Its method has the lifetime ``'c`` of the call, which
    is outlived by the argument and by all that the function has captured (``'k``). No closure
    type can say so. So the function's code gets its captures, and a place for its result, as
    arguments of the type ``Within<'c, T>``, which implies that ``T`` outlives ``'c``.
    """

    def __init__(self) -> None:
        self.declarations: list[str] = []
        self._aliases: dict[str, tuple[int, int]] = {}  # by text: its number, and its lifetimes
        self._seen: dict[int, tuple[int, int]] = {}

    def text(self, type_: Any) -> str:
        self._declare_within(type_)
        return self._written(type_, {}, None)

    def constructor(self, poly: Any) -> str:
        """The function that boxes a closure at this polymorphic type."""
        self._declare_within(poly)
        return f"poly{self._seen[id(walk(poly))][0]}"

    def _declare_within(self, type_: Any) -> None:
        parts, seen = [walk(type_)], set()
        for part in parts:
            if form_of(part) not in _BASE and id(part) not in seen and id(part) not in self._seen:
                seen.add(id(part))
                fields = zip(part[1:], part[0].sorts, strict=True)
                parts += [walk(field) for field, sort in fields if sort is s.type_]
        for part in reversed(parts):
            if form_of(part) is s.Poly and id(part) not in self._seen:
                self._seen[id(part)] = self._alias(part)

    def _alias(self, poly: Any) -> tuple[int, int]:
        bound = {name: f"'a{number}" for number, name in enumerate(_items(poly[1]))}
        free = count()
        sides = (self._written(side, {**bound, CALL: "'c"}, free) for side in walk(poly[2])[1:3])
        parameter, result = sides
        key = f"{len(bound)} {parameter} -> {result}"
        if key not in self._aliases:
            fixed = ["'k", *(f"'m{number}" for number in range(next(free)))]
            self._aliases[key] = len(self._aliases), len(fixed) + 1
            self.declarations.append(
                _POLYMORPHIC.format(
                    n=len(self._aliases) - 1,
                    parameter=parameter,
                    result=result,
                    fixed=", ".join(fixed),
                    bound=", ".join(bound.values()),
                    outlive=", ".join(f"{name}: 'c" for name in (*fixed, *bound.values())),
                    code=f"for<'c, {', '.join(bound.values())}> FnOnce("
                    f"Within<'c, (E, {parameter})>, &mut Within<'c, Option<{result}>>)",
                )
            )
        return self._aliases[key]

    def _written(self, type_: Any, bound: dict[str, str], free: Iterator[int] | None) -> str:
        """Inside an alias, `free` numbers the lifetimes that become its parameters."""

        def lifetime(value: Any = s.NAT) -> str:
            if form_of(value) is Bound:
                return bound[walk(walk(value)[1])]
            return "'_" if free is None else f"'m{next(free)}"

        text: list[str] = []
        pending: list[Any] = [type_]
        while pending:
            if len(text) > _MAX_PIECES:
                raise LimitError("gave up: a type is too large to write in Rust")
            if type(piece := pending.pop()) is str:
                text.append(piece)
                continue
            part = walk(piece)
            if form_of(part) in _BASE:
                text.append(_BASE[form_of(part)])
            elif part[0] is s.Ref:
                text.append(f"&{lifetime(part[1])} ".replace("'_ ", "") + "mut " * is_mutable(part))
                pending.append(part[3])
            elif part[0] is s.Fn:
                text.append(f"Fun<{lifetime(part[3])}, ")
                pending += [">", part[2], ", ", part[1]]
            else:
                number, arity = self._seen[id(part)]
                text.append(f"Poly{number}<{', '.join(lifetime() for _ in range(arity))}>")
        return "".join(text)


def _items(listed: Any) -> Iterator[Any]:
    while (listed := walk(listed))[0] is Cons:
        yield walk(listed[1])
        listed = listed[2]
