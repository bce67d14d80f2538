"""The typing rules that mention a variable: use, borrow, dereference and assignment."""

from ..core import Judgement, ListOf, Nil, Rule, eq, given, metavariables, once, unless
from ..toolkit.inspection import known
from .lifetimes import STATIC, Alive, lifetime
from .ownership import Now, Usage, captured, closure, lend, live, look, repaid, take
from .sites import SITE, Variable, access, find, split
from .subtyping import copyable, mentions, subtype
from .syntax import MUT, SHR, UNIT, Assign, Borrow, BorrowMut, Deref, Ref, Store, Var, term, type_
from .typing import typing, yields

operand = Judgement("operand", "{G} ⊢ *{t} reads {T}", subject="t", G=SITE, t=term, T=type_)
borrowable = Judgement("borrowable", "borrowable past {F}", F=ListOf(closure))
assignable = Judgement("assignable", "assignable past {F}", F=ListOf(closure))
_reused = Judgement("reused", routine=True, A=type_, owned=lifetime)
_compound = Judgement("compound", routine=True, waits="t", t=term)

G, G1, G2, F, x, t, k, a, m = metavariables("G G1 G2 F x t k a m")
A, T, T1, owned, S, S1, M, M1, new = metavariables("A T T1 owned S S1 M M1 new")
now, block, depth, n = metavariables("now block depth n")

MOVED = "{x} is used after it has been moved"


@typing.rule("Var")
def variable() -> Rule:
    here = Now(block, depth, n)
    return given(
        split(G, G1, G2),
        access(G1, x, Variable(A, k), F, Usage(owned, S, M), new, here),
        yields(G2, A, T),
        live(owned, here).because(MOVED),
        once(_reused(A, owned)),
        take(k, Usage(owned, S, M), new, here),
        mentions(A, Alive(n)).because("{x} is used here, and its type has the loan's lifetime"),
        captured(F, A),
    ).conclude(typing(G, Var(x), T))


@_reused.rule("Used-Again")
def _() -> Rule:
    # Implied by the other premises, but only this puts it among the constraints of an answer.
    return given(unless(known(A)), unless(known(owned)), copyable(A)).conclude(_reused(A, owned))


_reused.fact("Nothing-To-Add", A, owned)


@typing.rule("Borrow", weight=4)
def shared_borrow() -> Rule:
    return given(
        access(G, x, Variable(T, k), F, Usage(owned, S, M), Usage(owned, S1, M), now),
        borrowable(F),
        live(owned, now).because("{x} is borrowed after it has been moved"),
        repaid(M, now).because("{x} cannot be borrowed while it is mutably borrowed"),
        lend(S, a, S1, now),
        mentions(T, a).because("a reference to {x} holds the loans that {x} holds"),
    ).conclude(typing(G, Borrow(x), Ref(a, SHR, T)))


@typing.rule("Borrow-Mut", weight=6)
def mutable_borrow() -> Rule:
    return given(
        access(G, x, Variable(T, k), F, Usage(owned, S, M), Usage(owned, S, M1), now),
        borrowable(F),
        live(owned, now).because("{x} is borrowed after it has been moved"),
        repaid(S, now).because("{x} cannot be mutably borrowed while it is borrowed"),
        repaid(M, now).because("{x} cannot be mutably borrowed twice at once"),
        lend(M, a, M1, now),
        mentions(T, a).because("a reference to {x} holds the loans that {x} holds"),
    ).conclude(typing(G, BorrowMut(x), Ref(a, MUT, T)))


@borrowable.rule("Borrowable")
def _() -> Rule:
    return given(
        eq(F, Nil).because("a closure cannot borrow {x}, which it captures"),
    ).conclude(borrowable(F))


@typing.rule("Deref", weight=2)
def dereference() -> Rule:
    return given(
        copyable(T).because("only a Copy value can be read through a reference"),
        operand(G, t, Ref(a, m, T)).because("only a reference can be dereferenced"),
    ).conclude(typing(G, Deref(t), T))


@operand.rule("In-Place", weight=10)
def in_place() -> Rule:
    return given(
        access(G, x, Variable(T, k), F, Usage(owned, S, M), new, now),
        live(owned, now).because(MOVED),
        repaid(M, now).because("{x} cannot be read while it is mutably borrowed"),
        look(F, k, Usage(owned, S, M), new, now),
        captured(F, T),
    ).conclude(operand(G, Var(x), T))


@operand.rule("Temporary")
def _() -> Rule:
    return given(_compound(t), typing(G, t, T)).conclude(operand(G, t, T))


@_compound.rule("Compound")
def _() -> Rule:
    return given(unless(eq(t, Var(x)))).conclude(_compound(t))


@typing.rule("Assign", weight=4)
def assignment() -> Rule:
    # The value's loans flow into the type of x, so they last as long as x does.
    return given(
        split(G, G1, G2),
        find(G, x, Variable(T, k), F),
        assignable(F),
        subtype(T1, T).because("the value is assigned to {x}"),
        typing(G1, t, T1),
        access(G2, x, Variable(T, k), F, Usage(owned, S, M), Usage(STATIC, S, M), now),
        repaid(S, now).because("{x} cannot be assigned while it is borrowed"),
        repaid(M, now).because("{x} cannot be assigned while it is mutably borrowed"),
    ).conclude(typing(G, Assign(x, t), UNIT))


@assignable.rule("Assignable")
def _() -> Rule:
    return given(
        eq(F, Nil).because("a closure cannot assign {x}, which it captures"),
    ).conclude(assignable(F))


@typing.rule("Store", weight=6)
def store() -> Rule:
    reference = Ref(a, MUT, T)
    return given(
        split(G, G1, G2),
        find(G, x, Variable(reference, k), F).because(
            "only a mutable reference can be written through"
        ),
        subtype(T1, T).because("the value is stored through {x}"),
        typing(G1, t, T1),
        access(G2, x, Variable(reference, k), F, Usage(owned, S, M), new, now),
        live(owned, now).because(MOVED),
        repaid(S, now).because("nothing can be written through {x} while it is borrowed"),
        repaid(M, now).because("nothing can be written through {x} while it is mutably borrowed"),
        look(F, k, Usage(owned, S, M), new, now),
        captured(F, reference),
    ).conclude(typing(G, Store(x, t), UNIT))
