"""What explanations say, and how they are laid out, in stlc and modes."""

import pytest

from inference import modes, stlc
from inference.explanation import explain
from relations.core.budget import Budget


def why(calculus, program, type=None):
    return calculus.check(program, type).explanation


def notes(explanation):
    return [(note.span and note.span.text, note.message) for note in explanation.notes]


def test_both_ends_of_a_mode_conflict():
    assert str(why(modes, "let z = ref () in !z; reuse z with ()")).splitlines() == [
        "line 1, column 29: `z` is `shared`, but must be `unique`",
        "  1 | let z = ref () in !z; reuse z with ()",
        "    |                             ^ rule Var-Aliased needs `unique = shared`",
        "    |                               `shared` because this use of `z` is aliased"
        " (rule Var-Aliased)",
        "    |                    - `z` is also used here",
        "    |                       ---------------",
        "    |                       `unique` is required because `reuse` overwrites the cell"
        " (rule Reuse)",
    ]


def test_the_other_use_may_come_later():
    found = why(modes, "let z = ref () in reuse z with z")
    other = next(note for note in found.notes if note.message == "`z` is also used here")
    assert (found.span.column, other.span.column) == (25, 32)


def test_a_chain_crosses_from_one_axis_to_another():
    found = why(modes, r"let z = ref () in let f = \_. reuse z with () in (f (), f ())")
    assert found.message == "`f` is `once`, but must be `many`"
    assert [text for text, _ in notes(found)] == ["f", "f", "z", "reuse z with ()"]


def test_a_chain_through_a_closure():
    found = why(modes, r"\c: 1 @ local. let f = \_. c in ref f")
    assert notes(found)[:2] == [
        ("c", "only a local closure can capture a local `c`"),
        ("local", "`local` comes from this annotation"),
    ]


def test_an_end_in_the_given_type():
    found = why(modes, r"\x. x", "'a -> 'a @ unique")
    assert notes(found) == [
        ("'a", "`shared` comes from the given type, by default"),
        ("unique", "`unique` is required by the given type"),
    ]
    assert all(note.in_type for note in found.notes)
    assert "type | 'a -> 'a @ unique" in str(found)


def test_a_mode_inside_a_type_is_shown_with_the_type():
    found = why(modes, r"\f. f ()", "(1 -> 'a @ local) -> 'a")
    assert found.message == "`f` has type `1 → 'a @ local`, but `1 → 'a` is expected"


def test_a_type_clash_points_at_what_fixed_the_type():
    found = why(modes, r"let id = \x. x in (id (), id (ref ()))")
    assert (found.rule, found.premise) == ("App", "ref () : 1")
    assert notes(found) == [("()", "`1` comes from `()`, by rule Unit")]


def test_a_sentence_about_modes_is_not_offered_for_a_type_clash():
    assert "cell holds" not in str(why(modes, "ref () := inl ()"))


def test_the_occurs_check():
    found = why(stlc, r"\x. x x")
    assert found.message == "`x` would need an infinite type: `'a` would have to be `'a → 'b`"


def test_unknown_types_avoid_the_names_of_the_user():
    assert "`'b → 'c` is expected" in why(stlc, r"\x. x x", "'a -> ?").message


def test_an_unbound_variable():
    found = why(stlc, "\\x.\n  x oops")
    assert (found.message, found.rule) == ("`oops` is not in scope", "Var")
    assert str(found).startswith("line 2, column 5: ")


@pytest.mark.parametrize("unicode", [False, True])
def test_carets_stay_under_their_text_in_either_spelling(unicode):
    text = why(modes, "λf: (1 → 1) ⊗ 1. λy. oops").text(unicode=unicode)
    _, source, carets = text.splitlines()
    assert source.index("oops") == carets.index("^^^^")
    assert text.isascii() != unicode


def test_a_long_chain_is_cut_short():
    links = "".join(f"let x{i + 1} = x{i} in " for i in range(300))
    found = why(modes, rf"\x0: 1 @ local. {links}ref x300")
    assert ("local", "`local` comes from this annotation") in notes(found)
    assert (None, "and so on, through 297 more places") in notes(found)
    assert max(map(len, str(found).splitlines())) < 110


def test_an_exponentially_large_type_is_cut_short():
    doubling = "".join(f"let x{i + 1} = (x{i}, x{i}) in " for i in range(60))
    found = why(modes, f"let x0 = () in {doubling}x60 ()")
    assert found.message.startswith("`x60` has type `(") and len(found.message) < 150


def test_a_deep_program():
    found = why(stlc, r"\f. " + "f (" * 5000 + "oops" + ")" * 5000)
    assert found.span.text == "oops" and len(str(found)) < 300


def test_a_well_typed_program_has_no_explanation():
    assert why(stlc, r"\x. x") is None
    with pytest.raises(ValueError, match="well typed"):
        explain(stlc.system, stlc.parse(r"\x. x"), None, Budget())
