"""Programs of any length, with no annotations, in each calculus.

`programs` gives the shapes that all the calculi share, and then those that use a calculus's own
features. A shape whose name ends in ``_error`` is ill typed, and only at its very end.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple


class Dialect(NamedTuple):
    """How a calculus writes a simple value, and one value that is made from two."""

    leaf: str
    both: tuple[str, str, str]


DIALECTS = {
    "modes": Dialect("()", ("(", ", ", ")")),
    "regions": Dialect("()", ("(", ", ", ")")),
    "destinations": Dialect("()", ("(", ", ", ")")),
    "reactive": Dialect("1", ("(", ", ", ")")),
    "borrow": Dialect("1", ("(if iszero ", " then 0 else ", ")")),
}


def _gathered(dialect: Dialect, parts: list[str]) -> str:
    before, between, after = dialect.both
    return "".join(before + part + between for part in parts) + dialect.leaf + after * len(parts)


def _names(n: int) -> list[str]:
    return [f"x{i}" for i in range(n)]


def chain(dialect: Dialect, n: int) -> str:
    links = "".join(f"let x{i + 1} = x{i} in " for i in range(n))
    return f"let x0 = {dialect.leaf} in {links}x{n}"


def wide(dialect: Dialect, n: int) -> str:
    return _gathered(dialect, [dialect.leaf] * n)


def live(dialect: Dialect, n: int) -> str:
    bindings = "".join(f"let {name} = {dialect.leaf} in " for name in _names(n))
    return bindings + _gathered(dialect, _names(n))


def captured(dialect: Dialect, n: int) -> str:
    return "".join(f"\\{name}. " for name in _names(n)) + _gathered(dialect, _names(n))


def late_error(dialect: Dialect, n: int) -> str:
    """Ill typed: it ends by applying a value that is no function."""
    return f"{chain(dialect, n)} {dialect.leaf}"


SHAPES: list[Callable[[Dialect, int], str]] = [chain, wide, live, captured, late_error]

# In a template `#n` is the length. «text» is repeated that often, with `#` counting from 0,
# and `#+` from 1.
_OPEN_REGION = "let pack(r, p) = newrgn in let (c, h) = p in "
_FILL_LIST = "«case d <| Inr <| (,) of { (a, d) -> a <| (); »"

FEATURES = {
    "modes": {
        "borrows": "let z = ref () in «(borrow z as x in !x); »reuse z with ()",
        "views": "let x0 = ref () in «borrow x# as x#+ in !x#+; »()",
        "nested": "«region (let z# = ref () in »«!z#; »()«)»",
        "closures": r"let z = ref () in «let f# = \u. !z in »«f# (); »()",
        "curried": r"(«\x#. »«(x#, »()«)»)« ()»",
        "ladder": "«let x# = () in »«case (inr ()) (inl a. x#) (inr b. »()«)»",
        "stale_error": "let z0 = ref () in «let z#+ = reuse z# with () in »!z0",
    },
    "regions": {
        "cells": _OPEN_REGION
        + "«let (c, x#) = new c h () in »«let (c, v#) = free c x# in »freergn c h",
        "results": f"«{_OPEN_REGION}let v# = freergn c h in »«(v#, »()«)»",
        "growing": r"let x0 = () in «let x#+ = (\y. (y, ())) x# in »x#n",
        "generic": r"«/\a#: type. »()",
        "folds": "«fold (inr ((), »fold (inl ())«))»",
        "absorbed": "«let x# = () in »«(<>, »()«)»",
        "ladder": "«let x# = () in »«case inr () of inl a => x# | inr b => »()",
        "freed_error": _OPEN_REGION
        + "«let (c, x#) = new c h () in »let () = freergn c h in freergn c h",
    },
    "destinations": {
        "list": "from (case alloc of { (d | _) -> (" + _FILL_LIST + "d <| ()« }» | _) })",
        "concat": "let s0 = alloc in «let t = case alloc of { (d | _) -> (d <| Inr | _) } in "
        "let s#+ = case s# of { (d | _) -> (d <|. t | _) } in »"
        "from (case s#n of { (d | _) -> (d <| () | _) })",
        "scopes": "«from (case alloc of { (d# | _) -> (»«d# <| (); »()« | _) })»",
        "hole_error": "from (case alloc of { (d | _) -> (" + _FILL_LIST + "()« }» | _) })",
    },
    "reactive": {
        "file": "val f0 : num -> num let f0 x = x "
        "«val f#+ : num -> num let f#+ x = f# (x + 1) »in G (run (mkText (toString (f#n 0))))",
        "delays": "let x0 = next 1 in «let next y = x# in let x#+ = next (y + 1) in »x#n",
        "widgets": "G («let b# = run mkButton in »let w = run vbox in "
        "«let w = run attach (w, b#) in »w)",
        "curried": r"(«\x#. »«(x#, »1«)»)« 1»",
        "early_error": "let x0 = next 1 in «let x#+ = x# in »let next y = x#n in y",
    },
    "borrow": {
        "pushes": "let v = natvec() in «push(&mut v, #); »v",
        "loans": "«let x# = 1 in let r# = &mut x# in »«*r# := succ *r#; »0",
        "closures": r"let x = 1 in let r = &x in «let f# = \u. *r in »natvec(«f# 0, »0)",
        "callbacks": r"«\f#. »«f# (»0«)»",
        "ladder": "«let v# = natvec(1) in »«if false then v# else »natvec()",
        "loan_error": "let x = 1 in let r0 = &x in «let r#+ = r# in »x := 2; *r#n",
    },
}


def expanded(template: str, n: int) -> str:
    def repeated(part: re.Match[str]) -> str:
        return "".join(part[1].replace("#+", str(i + 1)).replace("#", str(i)) for i in range(n))

    return re.sub("«(.*?)»", repeated, template.replace("#n", str(n)))


def programs(calculus: str) -> dict[str, Callable[[int], str]]:
    shared = {shape.__name__: partial(shape, DIALECTS[calculus]) for shape in SHAPES}
    own = {name: partial(expanded, template) for name, template in FEATURES[calculus].items()}
    return {**shared, **own}
