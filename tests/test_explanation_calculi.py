"""Explanations in each calculus: what is blamed, and what is pointed at as the other end."""

import re

import pytest
from labelled import load

import inference

# In each program, «…» is the conflict, and every ‹…› must have a note.
CASES = [
    ("modes", "borrow (ref ()) as x in ‹ref «x»›", "`x` is `local`, but must be `global`"),
    ("modes", "let z = ref () in borrow ‹z› as _ in ‹reuse «z» with ()›", "`z` is `shared`"),
    ("borrow", "let x = 1 in ‹let r = ‹&mut x› in let y = «x» in *r›", "mutably borrowed"),
    ("borrow", "let v = natvec(8) in let w = ‹v› in «v»", "`v` is used after it has been moved"),
    ("borrow", "let v = natvec(1) in let r = &v in «*r»", "Copy"),
    ("borrow", r"(\b. if b then ‹succ «b»› else 0) : ‹bool› -> nat", "`b` has type `bool`"),
    ("borrow", r"\f. «f f»", "would need an infinite type"),
    ("regions", "let x = ‹L› () in let () = ‹x› in let () = «x» in U ()", "`x` is `L`"),
    ("regions", r"let x = ‹R› () in ‹A› \y: U 1. «x»", "`x` is `R`, but must be at most `A`"),
    ("regions", "let (x, «y») = L (L (), ‹L› ()) in x", "`y` is never used"),
    (
        "regions",
        "let pack(r, p) = ‹R› U newrgn in let (c, h) = p in «freergn ‹c› h»",
        "is `R`, but must be at least `A`",
    ),
    ("destinations", "from (case alloc of { (d | _) -> (‹d› <| (); «d» <| () | _) })", "twice"),
    ("destinations", "let y = () in let «y'» = y in ()", "`y'` is never used"),
    ("destinations", "case Inl () of { Inl x -> x, // x\n Inr «x» -> () }", "`x` is never used"),
    ("destinations", "λ«x». λx. x", "`x` is never used"),
    ("destinations", "‹from «alloc»›", "`alloc` has type"),
    (
        "destinations",
        "case alloc of { (dd | _) -> "
        "(from (‹case alloc of { (d | _) -> (‹dd <|. into «d»› | _) }›) | _) }",
        "scope `2`",
    ),
    ("reactive", "let ‹next k› = (next 1 : next num) in «k»", "time `1`"),
    ("reactive", "G(let w = run vbox in run attach (‹w›, «w»))", "twice"),
    ("reactive", "let f = fun v -> v in (f ‹1›, f «true»)", "`true` has type `bool`"),
]


def unmarked(marked):
    """The program, and the stretches that each kind of closing mark ends."""
    program, starts, stretches = "", [], {"»": set(), "›": set()}
    for character in marked:
        if character in "«‹":
            starts.append(len(program))
        elif character in stretches:
            stretches[character].add((starts.pop(), len(program)))
        else:
            program += character
    return program, stretches["»"], stretches["›"]


@pytest.mark.parametrize(("name", "marked", "words"), CASES)
def test_both_ends_are_pointed_at(name, marked, words):
    program, conflict, others = unmarked(marked)
    found = getattr(inference, name).check(program).explanation
    assert words in found.message
    assert {found.span[1:]} == conflict
    assert others <= {note.span[1:] for note in found.notes if note.span}


@pytest.mark.parametrize("name", ["modes", "borrow", "regions", "destinations", "reactive"])
def test_explanations_are_short_and_free_of_internals(name):
    calculus = getattr(inference, name)
    rules = {rule.name for rule in calculus.system.all_rules}
    for case in [case for case in load(name) if not case["accept"]][::4]:
        found = calculus.check(case["program"], case.get("type")).explanation
        text = str(found)
        assert found.span.source == case["program"] and found.rule in rules and found.premise
        assert text.isascii() and len(text.splitlines()) <= 20, text
        assert not re.search(r"~_|\?_?\d|object at|Ledger|Slot|this variable|\{\w+\}", text), text
