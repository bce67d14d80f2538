"""The typing rules of constants, numbers and vectors."""

from ..core import Judgement, Rule, Term, given, metavariables
from ..core.sorts import Constructor
from .blocks import pending
from .sites import SITE, idle, split
from .syntax import (
    BOOL,
    EMPTY_VECTOR,
    FALSE,
    MUT,
    NAT,
    NATVEC,
    SHR,
    TRUE,
    UNIT,
    UNIT_TERM,
    ZERO,
    Get,
    GetMut,
    IsZero,
    Last,
    More,
    Numeral,
    Pop,
    Pred,
    Push,
    Ref,
    Succ,
    Vector,
    elements,
)
from .typing import typing

numbers = Judgement("numbers", "{G} ⊢ {ts} : nat", subject="ts", G=SITE, ts=elements)

G, G1, G2, G3, t, t1, t2, ts, n, a, m = metavariables("G G1 G2 G3 t t1 t2 ts n a m")

ELEMENT = "the elements of a vector are of type `nat`"


def _constant(title: str, constant: Term, type_: Term, weight: float = 0.3) -> None:
    @typing.rule(title, weight=weight)
    def _() -> Rule:
        return given(idle(G)).conclude(typing(G, constant, type_))


def _arithmetic(form: Constructor, type_: Term, weight: float) -> None:
    @typing.rule(form.name, weight=weight)
    def _() -> Rule:
        return given(
            typing(G, t, NAT).because(f"`{form.name.lower()}` takes a `nat`"),
        ).conclude(typing(G, form(t), type_))


def _vector_operation(form: Constructor, vector: Term, type_: Term) -> None:
    needed = "a mutable reference" if vector[2] is MUT else "a reference"

    @typing.rule(form.name, weight=2)
    def _() -> Rule:
        return given(
            split(G, G1, G2),
            typing(G1, t1, vector).because(f"`{form.name.lower()}` needs {needed} to a vector"),
            pending(G2, vector, G3),
            typing(G3, t2, NAT).because(f"the second operand of `{form.name.lower()}` is a `nat`"),
        ).conclude(typing(G, form(t1, t2), type_))


_constant("Zero", ZERO, NAT, weight=1)
_constant("Numeral", Numeral(n), NAT)
_constant("Unit", UNIT_TERM, UNIT)
_constant("True", TRUE, BOOL)
_constant("False", FALSE, BOOL)
_constant("Empty-Vector", EMPTY_VECTOR, NATVEC, weight=0.1)

_arithmetic(Succ, NAT, weight=0.7)
_arithmetic(Pred, NAT, weight=0.05)
_arithmetic(IsZero, BOOL, weight=0.2)

_vector_operation(Get, Ref(a, m, NATVEC), Ref(a, SHR, NAT))
_vector_operation(GetMut, Ref(a, MUT, NATVEC), Ref(a, MUT, NAT))
_vector_operation(Push, Ref(a, MUT, NATVEC), UNIT)


@typing.rule("Pop")
def pop() -> Rule:
    return given(
        typing(G, t, Ref(a, MUT, NATVEC)).because("`pop` needs a mutable reference to a vector"),
    ).conclude(typing(G, Pop(t), NAT))


@typing.rule("Vector")
def vector() -> Rule:
    return given(numbers(G, ts)).conclude(typing(G, Vector(ts), NATVEC))


@numbers.rule("Last-Element")
def _() -> Rule:
    return given(typing(G, t, NAT).because(ELEMENT)).conclude(numbers(G, Last(t)))


@numbers.rule("Element")
def _() -> Rule:
    return given(
        split(G, G1, G2),
        typing(G1, t, NAT).because(ELEMENT),
        numbers(G2, ts),
    ).conclude(numbers(G, More(t, ts)))
