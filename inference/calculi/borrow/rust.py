"""Programs of the borrow calculus as Rust programs.

The translation follows the typing derivation, which says where a reference is weakened and where
a function changes its quantifier. It uses no `unsafe`, so rustc checks every move and loan.
"""

import re
from functools import lru_cache
from typing import Any

from relations.borrow import syntax as s
from relations.borrow.data import numbers
from relations.borrow.polymorphism import returns
from relations.borrow.references import operand
from relations.borrow.subtyping import subtype
from relations.borrow.typing import converts, typing, yields
from relations.borrow.variants import without_ownership
from relations.core import OMITTED, System, Term
from relations.core.budget import Budget
from relations.core.collector import collector_paused
from relations.core.substitution import free_names
from relations.core.tracing import Step
from relations.core.unknowns import export, walk

from ...queries.checking import IllTyped, check
from ...queries.problem import Problem
from .rust_types import RustTypes, form_of, is_mutable

_HEADER = """\
#![allow(warnings)]
use std::mem::ManuallyDrop;
"""

# Each is written out if the program mentions it. A closure is never dropped, since a destructor
# would count as one more use of everything in its signature.
_SUPPORT = {
    "Fun<|fun::": """\
type Fun<'h, A, B> = ManuallyDrop<Box<dyn FnOnce(A) -> B + 'h>>;
fn fun<'h, A, B>(f: impl FnOnce(A) -> B + 'h) -> Fun<'h, A, B> {
    ManuallyDrop::new(Box::new(f))
}""",
    r"once\(": "fn once<F>(f: ManuallyDrop<F>) -> F { ManuallyDrop::into_inner(f) }",
    "Within": "struct Within<'c, T: 'c>(T, [&'c (); 0]);",
    r"moved!": "macro_rules! moved { ($r:ident) => { ($r,).0 } } // not reborrowed",
    r"share\(": "fn share<T>(r: &mut T) -> &T { r }",
    r"succ\(": "fn succ(n: u64) -> u64 { n + 1 }",
    r"pred\(": "fn pred(n: u64) -> u64 { n.saturating_sub(1) }",
    r"iszero\(": "fn iszero(n: u64) -> bool { n == 0 }",
    r"get\(": "fn get(v: &Vec<u64>, i: u64) -> &u64 { &v[i as usize] }",
    r"getmut\(": "fn getmut(v: &mut Vec<u64>, i: u64) -> &mut u64 { &mut v[i as usize] }",
    r"push\(": "fn push(v: &mut Vec<u64>, n: u64) { v.push(n) }",
    r"pop\(": 'fn pop(v: &mut Vec<u64>) -> u64 { v.pop().expect("pop from an empty vector") }',
}  # fmt: skip

_RESERVED = re.compile(
    r"abstract|as|async|await|become|box|break|const|continue|crate|do|dyn|enum|extern|final|fn"
    r"|for|gen|impl|loop|macro|match|mod|move|override|priv|pub|ref|return|self|static|struct"
    r"|super|trait|try|type|typeof|unsafe|unsized|use|virtual|where|while|yield"
    r"|fun|once|out|share|poly\d+"
)

# In a template, {x} is the term's variable and each {} is the next operand.
_TEMPLATES = {
    s.ZERO[0]: "0u64", s.TRUE[0]: "true", s.FALSE[0]: "false", s.UNIT_TERM[0]: "()",
    s.EMPTY_VECTOR[0]: "Vec::<u64>::new()", s.Ascribe: "{}",
    s.Succ: "succ({})", s.Pred: "pred({})", s.IsZero: "iszero({})", s.Pop: "pop({})",
    s.Get: "get({}, {})", s.GetMut: "getmut({}, {})", s.Push: "push({}, {})",
    s.Borrow: "&{x}", s.BorrowMut: "&mut {x}", s.Assign: "({x} = {})", s.Store: "(*{x} = {})",
    s.If: "(if {} { {} } else { {} })", s.Deref: "*{}",
}  # fmt: skip

_INDENT, _NEWLINE, _DEDENT = 1, 0, -1
_MAX_INDENT = 16
Piece = str | int | Step


@collector_paused()
def to_rust(system: System, program: Term, type: Term | None, budget: Budget) -> str:
    for rules in (system, _lenient(system)):
        problem = Problem(rules, program, type, budget, traced=True)
        if problem.solve(problem.completed()):
            return _Translation().program(problem.root)
    raise IllTyped(check(system, program, type, budget))


@lru_cache(maxsize=8)
def _lenient(system: System) -> System:
    return system.varied(without_ownership)


class _Translation:
    def __init__(self) -> None:
        self.types = RustTypes()

    def program(self, root: Step) -> str:
        (main,) = _operands(root)
        printing = {s.NAT[0]: '"{}", result', s.BOOL[0]: '"{}", result', s.UNIT[0]: '"unit"'}
        printing |= {s.NATVEC[0]: '"{:?}", result', s.Ref: '"{:p}", result'}
        shown = printing.get(form_of(main.arguments[2]), '"<fun>"')
        body = self._text([
            "pub fn main() {", _INDENT, "let result = ", main, ";",
            _NEWLINE, f"println!({shown});", _DEDENT, "}",
        ])  # fmt: skip
        code = "\n".join([*self.types.declarations, "", body, ""])
        support = [text for mention, text in _SUPPORT.items() if re.search(mention, code)]
        return "\n".join([_HEADER, *support, code])

    def _text(self, pieces: list[Piece]) -> str:
        text, depth, pending = [], 0, pieces[::-1]
        while pending:
            piece = pending.pop()
            if isinstance(piece, Step):
                pending += reversed(self._term(piece))
            elif isinstance(piece, int):
                depth += piece
                text.append("\n" + "    " * min(depth, _MAX_INDENT))
            else:
                text.append(piece)
        return "".join(text)

    def _term(self, step: Step, is_called: bool = False) -> list[Piece]:
        """A term at the type that its derivation gives it. A callee may stay polymorphic."""
        pieces = self._own(step)
        for conversion in _premises(step, yields):
            for change in _premises(conversion, converts):
                if wrappers := _operands(change):
                    pieces = ["{ let f = ", *pieces, "; ", *wrappers, " }"]
                elif not is_called:
                    pieces = self._instance(pieces, change.arguments[2])
        return pieces

    def _own(self, step: Step) -> list[Piece]:
        term, type_ = map(walk, step.arguments[1:])
        form = term[0]
        if form is s.Var:
            is_moved = step.relation is typing and is_mutable(type_)
            return [f"moved!({_name(term[1])})" if is_moved else _name(term[1])]
        if form is s.Numeral:
            return [f"{walk(term[1])}u64"]
        if form is s.Let:
            return self._block(step)
        if form is s.Lam:
            return self._closure(step)
        operands = [self._passed(step, inner) for inner in _operands(step)]
        if form is s.App:
            callee = _operands(step)[0]
            is_poly = any(_premises(c, converts) for c in _premises(callee, yields))
            callee_text = self._term(callee, is_called=True) if is_poly else [callee]
            return ["once(", *callee_text, ").call(" if is_poly else ")(", *operands[1], ")"]
        if form is not s.Vector and form not in _TEMPLATES:
            raise ValueError(f"there is no Rust for {form.name}")
        template = _TEMPLATES.get(form) or f"vec![{', '.join(['{}'] * len(operands))}]"
        if "{x}" in template:
            template = template.replace("{x}", _name(term[1]))
        first, *others = template.split("{}")
        return [first, *(p for o, text in zip(operands, others, strict=True) for p in (*o, text))]

    def _block(self, step: Step) -> list[Piece]:
        pieces: list[Piece] = ["{", _INDENT]
        while (term := walk(step.arguments[1]))[0] is s.Let:
            bound, step = _operands(step)
            pieces += [f"let {_binder(term[1])} = ", bound, ";", _NEWLINE]
        return [*pieces, step, _DEDENT, "}"]

    def _closure(self, step: Step) -> list[Piece]:
        term, type_ = map(walk, step.arguments[1:])
        if form_of(term[-1]) is s.Signed:
            return [*_operands(step)]
        if type_[0] is s.Poly:
            (step,) = _operands(step)
            free = free_names(export(term, lambda _: OMITTED))
            names = sorted(name for sort, name in free if sort is s.name)
            captures = "".join(f"{_name(name)}, " for name in names).strip()
            pattern = f"Within((({captures}), {_binder(term[1])}), _), out"
            head = f"{self.types.constructor(type_)}(({captures}), |{pattern}| out.0 = Some("
            return [head, *self._passed(step, *_operands(step)), "))"]
        head = f"fun::<{self.types.text(type_[1])}, _>(move |{_binder(term[1])}| "
        return [head, *self._passed(step, *_operands(step)), ")"]

    def _passed(self, step: Step, inner: Step) -> list[Piece]:
        """An operand, at the supertype that `step` takes it at."""
        for subsumption in (*_premises(step, subtype), *_premises(step, returns)):
            given, wanted = subsumption.arguments
            if given is not inner.arguments[2]:
                continue
            if is_mutable(given) and not is_mutable(wanted):
                return ["share(", inner, ")"]
            if form_of(given) is s.Poly and form_of(wanted) is s.Fn:
                return self._instance([inner], wanted)
        return [inner]

    def _instance(self, pieces: list[Piece], function: Any) -> list[Piece]:
        parameter = self.types.text(walk(function)[1])
        return ["{ let f = ", *pieces, f"; fun::<{parameter}, _>(move |x| once(f).call(x)) }}"]


def _premises(step: Step, relation: Any) -> list[Step]:
    return [child for child in step.children if child.relation is relation and not child.negated]


def _operands(step: Step) -> list[Step]:
    """The derivations of a term's immediate subterms."""
    found, pending = [], step.children[::-1]
    while pending:
        child = pending.pop()
        is_place = child.relation is operand and walk(child.arguments[1])[0] is s.Var
        if child.relation is typing or is_place:
            found.append(child)
        elif child.relation in (operand, numbers):
            pending += reversed(child.children)
    return found


def _binder(name: Any) -> str:
    return "_held" if walk(name) == "_" else f"mut {_name(name)}"


def _name(name: Any) -> str:
    """Names that Rust would not take for a variable are escaped, each in its own way."""
    name = walk(name)
    if re.fullmatch(r"[a-z][a-z0-9]*", name) and not _RESERVED.fullmatch(name):
        return name
    return "v_" + re.sub(r"[^A-Za-z0-9]", lambda found: f"_{ord(found[0]):x}_", name)
