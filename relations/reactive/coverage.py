"""Coverage: a match is complete unless some pattern escapes all of its rows.

Typing a pattern gives its *shape*, which records the alternatives at each test. So these rules
need no types. They split whole rows, as in Maranget's "Warnings for pattern matching".
"""

from ..core import (
    ANY,
    TEXT,
    Cons,
    Judgement,
    ListOf,
    Nil,
    Rule,
    Sort,
    derive,
    eq,
    every,
    given,
    metavariables,
    neq,
    once,
    unless,
)
from ..toolkit.inspection import ANSWER, NO, YES
from .datatypes import member
from .subtyping import as_long
from .syntax import (
    WILDCARD,
    Field,
    PCons,
    PConstruct,
    PFree,
    PLast,
    PMore,
    PPure,
    PTuple,
    PUnit,
    pattern,
    variant,
)
from .types import UnitType

head = Sort("head")
TUPLE_HEAD, UNIT_HEAD = head.constant("TupleHead", "tuple"), head.constant("UnitHead", "()")
PURE_HEAD, FREE_HEAD = head.constant("PureHead", "!"), head.constant("FreeHead", "F")
CONS_HEAD = head.constant("ConsHead", "::")
Tag = head.form("Tag", "{C}", C=TEXT, siblings=ListOf(variant))

shape = Sort("shape", letter="s", opaque=True)
row = ListOf(shape)
matrix = ListOf(row)
ANYTHING = shape.constant("Anything", "_")
Test = shape.form("Test", "{h}({parts:*, })", h=head, parts=row)

gap = Sort("gap")
NO_GAP = gap.constant("NoGap", "nothing")
Gap = gap.form("Gap", "{p}", p=pattern)

patterns = ListOf(pattern)

covers = Judgement("covers", "{shapes:*, } cover", shapes=row)
worth_ending = Judgement(
    "worth_ending", "{shapes:*, } may end", routine=True, written=ANSWER, shapes=row
)
"""Search sees that a last pattern completes its match before it makes up the body."""
lacks = Judgement("lacks", "{shapes:*, } miss {g}", routine=True, shapes=row, g=gap)
escapes = Judgement("escapes", "{ps} escapes {rows}", routine=True, rows=matrix, ps=patterns)
"""`ps`, of which only the length is given, match values that no row matches."""
escapes_parts = Judgement(
    "escapes_parts", "{ps} escapes {rows}", routine=True, rows=matrix, ps=patterns
)
splits = Judgement(
    "splits", "{ps} escapes {rows} at {s}", routine=True, s=shape, rows=matrix, ps=patterns
)
first_test = Judgement("first_test", "{rows} first test {s}", routine=True, rows=matrix, s=shape)
alternative = Judgement(
    "alternative", "{h1} is an alternative to {h}", routine=True, h=head, rows=matrix, h1=head
)
untested = Judgement("untested", "{rows} lack {h}", routine=True, h=head, rows=matrix, h1=head)
specialised = Judgement(
    "specialised", "{rows} at {h} are {rows1}", routine=True,
    rows=matrix, h=head, blanks=row, rows1=matrix,
)  # fmt: skip
rebuilt = Judgement("rebuilt", "{h}({ps:*, }) = {p}", routine=True, h=head, ps=patterns, p=pattern)
column = Judgement("column", "{shapes} as rows {rows}", routine=True, shapes=row, rows=matrix)
blank = Judgement("blank", "{s} tests nothing", routine=True, s=shape)
wild = Judgement("wild", "{p} = _", routine=True, p=pattern)
append = Judgement(
    "append", "{xs} ++ {ys} = {zs}", routine=True, xs=ListOf(ANY), ys=ListOf(ANY), zs=ListOf(ANY)
)

A, C, C1, g, h, h1, p, ps, ps1, q, qs, s, s0 = metavariables("A C C1 g h h1 p ps ps1 q qs s s0")
x, xs, ys, zs = metavariables("x xs ys zs")
blanks, further, others, parts, rest, row1 = metavariables("blanks further others parts rest row1")
rows, rows1, shapes, siblings = metavariables("rows rows1 shapes siblings")


@covers.rule("Covers")
def _() -> Rule:
    return given(
        once(lacks(shapes, g)),
        eq(g, NO_GAP).because("the patterns do not cover `{g}`"),
    ).conclude(covers(shapes))


worth_ending.fact("Written-Last", YES, shapes)
derive("Invented-Last", worth_ending(NO, shapes), covers(shapes))

lacks.fact("Catch-All", Cons(ANYTHING, shapes), NO_GAP)
derive("Gap", lacks(shapes, Gap(p)), column(shapes, rows), escapes(rows, [p]))
lacks.fact("No-Gap", shapes, NO_GAP)

derive("Escape-Nothing", escapes(Nil, ps), every(wild)(ps))


@escapes.rule("Escape-Column")
def _() -> Rule:
    given_rows = Cons(Cons(s0, rest), rows)
    return given(
        unless(every(blank)(Cons(s0, rest))),
        first_test(given_rows, s),
        splits(s, given_rows, ps),
    ).conclude(escapes(given_rows, ps))


@splits.rule("Split-None")
def _() -> Rule:
    return given(
        specialised(rows, UNIT_HEAD, Nil, rows1),
        escapes(rows1, ps),
    ).conclude(splits(ANYTHING, rows, Cons(WILDCARD, ps)))


@splits.rule("Split")
def _() -> Rule:
    return given(
        alternative(h, rows, h1),
        as_long(parts, blanks),
        every(blank)(blanks),
        specialised(rows, h1, blanks, rows1),
        as_long(parts, qs),
        append(qs, ps, ps1),
        escapes_parts(rows1, ps1),
        rebuilt(h1, qs, p),
    ).conclude(splits(Test(h, parts), rows, Cons(p, ps)))


@escapes_parts.rule("Whole-Rows")
def _() -> Rule:
    return given(escapes(rows, ps)).conclude(escapes_parts(rows, ps))


first_test.fact("No-Test", Nil, ANYTHING)
first_test.fact("Test-Here", Cons(Cons(Test(h, parts), rest), rows), Test(h, parts))
derive("Test-Below", first_test(Cons(Cons(ANYTHING, rest), rows), s), first_test(rows, s))

for _head in (TUPLE_HEAD, UNIT_HEAD, PURE_HEAD, FREE_HEAD, CONS_HEAD):
    alternative.fact(f"Only-{_head[0]}", _head, rows, _head)

# If a constructor is tested nowhere, whatever escapes at all escapes there: no other is tried.
derive(
    "Untested-Constructor",
    alternative(Tag(C, siblings), rows, h),
    once(untested(Tag(C, siblings), rows, h)),
)
derive(
    "Each-Constructor",
    alternative(Tag(C, siblings), rows, Tag(C1, siblings)),
    unless(untested(Tag(C, siblings), rows, h)),
    member(Field(C1, A), siblings),
)
derive(
    "Untested",
    untested(Tag(C, siblings), rows, Tag(C1, siblings)),
    member(Field(C1, A), siblings),
    unless(member(Cons(Test(Tag(C1, others), parts), rest), rows)),
)

specialised.fact("No-Rows", Nil, h, blanks, Nil)
for _label, _first, _parts in (("Blank", ANYTHING, blanks), ("Same", Test(h, parts), parts)):
    derive(
        f"Row-{_label}",
        specialised(Cons(Cons(_first, rest), rows), h, blanks, Cons(row1, rows1)),
        append(_parts, rest, row1),
        specialised(rows, h, blanks, rows1),
    )
derive(
    "Row-Other",
    specialised(Cons(Cons(Test(h1, parts), rest), rows), h, blanks, rows1),
    neq(h1, h),
    specialised(rows, h, blanks, rows1),
)

rebuilt.fact("Rebuild-Unit", UNIT_HEAD, Nil, PUnit)
rebuilt.fact("Rebuild-Pure", PURE_HEAD, [p], PPure(p))
rebuilt.fact("Rebuild-Free", FREE_HEAD, [p], PFree(p))
rebuilt.fact("Rebuild-Cons", CONS_HEAD, [p], PCons(p, WILDCARD))
rebuilt.fact("Rebuild-Pair", TUPLE_HEAD, [p, q], PTuple(p, PLast(q)))
derive(
    "Rebuild-Tuple",
    rebuilt(TUPLE_HEAD, Cons(p, ps), PTuple(p, PMore(q, further))),
    rebuilt(TUPLE_HEAD, ps, PTuple(q, further)),
)
derive(
    "Rebuild-Nullary",
    rebuilt(Tag(C, siblings), [p], PConstruct(C, PUnit)),
    member(Field(C, UnitType), siblings),
)
rebuilt.fact("Rebuild-Constructor", Tag(C, siblings), [p], PConstruct(C, p))

column.fact("No-Shapes", Nil, Nil)
derive("Shape", column(Cons(s, shapes), Cons([s], rows)), column(shapes, rows))
blank.fact("Blank", ANYTHING)
wild.fact("Wild", WILDCARD)
append.fact("Append-Empty", Nil, ys, ys)
derive("Append", append(Cons(x, xs), ys, Cons(x, zs)), append(xs, ys, zs))
