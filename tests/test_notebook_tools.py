"""The cell magics and the explorer."""

import pytest

from inference import ParseError, modes, stlc
from inference.notebook import explore

pytest.importorskip("ipywidgets")


def test_a_cell_is_checked_by_default(shell):
    assert str(shell.run_cell_magic("stlc", "", "\\x.\n  x\n").type) == "'a -> 'a"


def test_a_type_needs_no_quotes(shell):
    assert shell.run_cell_magic("stlc", "--type 'a -> 'a --into verdict", r"\x. x")
    assert str(shell.user_ns["verdict"].type) == "'a -> 'a"
    assert not shell.run_cell_magic("stlc", "check --type \"'a -> 'b\"", r"\x. x")


def test_verbs_and_options(shell):
    twice = "let r = ref () in let s = reuse r with () in !r"
    assert not shell.run_cell_magic("modes", "run", twice)
    assert shell.run_cell_magic("modes", "run --unchecked", twice).fault == "stale"
    assert shell.run_cell_magic("modes", "run --variant as-written", twice).fault == "stale"
    assert shell.run_cell_magic("stlc", "derive", r"\x. x").rules() == ["Lam", "Var"]
    assert len(shell.run_cell_magic("stlc", "trace --budget 1000", r"(\x. x) (\y. y)")) == 2
    assert next(shell.run_cell_magic("stlc", "synthesize", r"\x. ?")) == stlc.parse(r"\x. x")


def test_a_calculus_of_the_notebook(shell):
    shell.user_ns["mine"] = stlc.variant(remove=["App"])
    assert shell.run_cell_magic("derivo", "check stlc", r"\f. \x. f x")
    assert not shell.run_cell_magic("derivo", "check mine", r"\f. \x. f x")


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("", "VERB is one of"),
        ("prove stlc", "VERB is one of"),
        ("check nothing", "unknown calculus"),
        ("check stlc --colour", "no option --colour"),
        ("check stlc --variant other", "no variant"),
        ("check stlc --budget plenty", "Python literal"),
    ],
)
def test_a_bad_line_is_a_usage_error(shell, line, complaint):
    from IPython.core.error import UsageError

    with pytest.raises(UsageError, match=complaint):
        shell.run_cell_magic("derivo", line, r"\x. x")


def test_a_bad_program_is_reported_with_its_place(shell):
    with pytest.raises(ParseError, match="line 2, column 3"):
        shell.run_cell_magic("stlc", "", "\\x.\nx )")


def test_results_display_themselves(shell):
    results = stlc.parse("x"), stlc.rules["App"], stlc.enumerate(3), stlc.enumerate(3).take(2)
    for result in results:
        bundle, _ = shell.display_formatter.format(result)
        assert 'class="derivo"' in bundle["text/html"]
        assert " object at " not in bundle["text/plain"]


def test_the_explorer_follows_the_program():
    explorer = explore(stlc, r"\x. x")
    assert "well typed" in explorer.verdict.value
    assert "Lam" in explorer.derivation.value
    explorer.type.value = "'a -> 'b"
    assert "ill typed" in explorer.verdict.value
    assert "Lam" not in explorer.derivation.value
    explorer.program.value = r"\x. <"
    assert "column 5" in explorer.verdict.value


def test_the_explorer_switches_rules():
    explorer = explore(stlc, r"\f. \x. f x")
    explorer.switches["App"].value = False
    assert "ill typed" in explorer.verdict.value
    explorer.switches["App"].value = True
    assert "well typed" in explorer.verdict.value


def test_the_explorer_still_passes_on_the_context_of_a_dropped_premise():
    explorer = explore(modes, "() nowhere")
    explorer.rule.value = "App"
    explorer.premises.children[1].value = False
    assert "ill typed" in explorer.verdict.value
    explorer.premises.children[2].value = False
    assert "well typed" in explorer.verdict.value


def test_the_explorer_finds_what_a_premise_is_for():
    explorer = explore(modes, "!(region (ref () : 1 ref @ local))", seed=1)
    assert "ill typed" in explorer.verdict.value
    explorer.rule.value = "Region"
    explorer.premises.children[0].value = False
    assert "well typed" in explorer.verdict.value
    assert "fault: dangling" in explorer.run.value
    explorer.search.click()
    assert "counterexample to" in explorer.counterexample.value
    explorer.variant.value = "as-written"
    assert "ill typed" in explorer.verdict.value
    assert "counterexample to" not in explorer.counterexample.value
