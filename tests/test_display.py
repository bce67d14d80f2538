"""Results as text, HTML and LaTeX."""

import re
import shutil
import subprocess
import sys
from collections import Counter
from functools import cache
from html.parser import HTMLParser
from itertools import count
from pathlib import Path

import pytest
from labelled import load
from rich.cells import cell_len

import inference
from inference import LimitError, display, modes, stlc
from inference.display import proofs, reference, tex
from inference.display.blocks import Line, prose
from inference.display.figures import figure
from inference.queries import answers
from inference.queries.answers import Answers
from relations.core import TEXT, Judgement, Sort, axiom
from relations.stlc.syntax import Lam, Variable

S = r"\f. \g. \x. f x (g x)"
MARKUP = "<script>alert(1)</script>\"'&$%#_^~{\\}é∰"


def balanced(depth):
    return "x" if depth == 0 else f"f ({balanced(depth - 1)}) ({balanced(depth - 1)})"


@cache
def results():
    weakened = modes.mutants(seed=1, rules=["Region"], budget=50_000)
    assert len(weakened.survivors) < len(weakened)
    return {
        "term": stlc.parse(S),
        "accepted": stlc.check(S),
        "rejected": modes.check(r"let r = ref () in (reuse r with (), r)"),
        "derivation": modes.check(r"let r = ref () in (\x. (x, x)) r").derivation,
        "unfolded": modes.check(r"\x. (x, x)").derivation.unfolded(),
        "wide": stlc.check(rf"\f. \x. {balanced(6)}").derivation,
        "tall": stlc.check("".join(f"\\x{n}. " for n in range(70)) + "x0").derivation,
        "typings": modes.typings(r"\x. x"),
        "programs": stlc.synthesize("'a -> 'a"),
        "outcome": modes.run("!(ref ())"),
        "trace": modes.run("!(ref ())").trace,
        "rule": modes.rules["Borrow"],
        "rules": stlc.rules,
        "refuted": weakened[0].calculus.refute(seed=1),
        "unrefuted": stlc.refute(seed=1, budget=5_000),
        "coverage": stlc.refute(seed=1, budget=5_000).coverage,
        "mutants": weakened,
        "mutant": weakened[0],
    }


def test_a_proof_tree():
    assert display.text(stlc.check(r"\f. \x. f x").derivation, width=80).splitlines() == [
        "───────────────────────────────── Var   ──────────────────────────── Var",
        "f : 'a → 'b, x : 'a ⊢ f : 'a → 'b       f : 'a → 'b, x : 'a ⊢ x : 'a",
        "──────────────────────────────────────────────────────────────────── App",
        "                   f : 'a → 'b, x : 'a ⊢ f x : 'b",
        "                   ─────────────────────────────── Lam",
        "                   f : 'a → 'b ⊢ λx. f x : 'a → 'b",
        "                ───────────────────────────────────── Lam",
        "                · ⊢ λf. λx. f x : ('a → 'b) → 'a → 'b",
    ]


@pytest.mark.parametrize("width", [30, 100])
def test_text_fits_its_width(width):
    for name, result in results().items():
        if name != "rejected":  # quoted source keeps its lines
            assert max(map(cell_len, display.text(result, width=width).splitlines())) <= width, name


@pytest.mark.parametrize("width", [30, 100])
def test_a_proof_that_is_cut_into_parts_loses_no_step(width):
    derivation = results()["wide"]
    drawn = display.text(derivation, width=width)
    assert sorted(re.findall(r"─ (\w+)", drawn)) == sorted(derivation.rules())
    names = re.findall(r"D[₀-₉]+", drawn)
    assert names
    assert all(names.count(name) == 2 for name in names)


def test_ascii_is_ascii():
    for name, result in results().items():
        assert display.text(result, unicode=False).isascii(), name


def test_routine_steps_are_folded_until_they_are_asked_for():
    derivation = modes.check(r"\x. x").derivation
    assert "∈" not in display.text(derivation)
    assert "∈" in display.text(derivation.unfolded())
    assert re.search('<details class="routine">.*∈', display.html(derivation))
    assert "?" not in display.text(derivation.unfolded(), width=200).split("Var")[-1]


def test_a_very_deep_proof_is_drawn_in_part(monkeypatch):
    monkeypatch.setattr(proofs, "MAX_NODES", 100)
    derivation = stlc.check(r"\x. " * 5000 + "x").derivation
    assert "Only the 100 steps nearest the conclusion" in display.text(derivation)


def test_a_proof_leaves_out_the_prelude():
    derivation = inference.reactive.check("let x = 1 in x + 2").derivation
    drawn = display.text(derivation, unicode=False, width=200)
    assert "x : num [0] |- x <== num [0]" in drawn and "option" not in drawn
    assert "option" in display.text(derivation.unfolded())


def test_a_verdict_is_shown_though_its_type_is_too_large():
    verdict = modes.check(r"\x. " + "let x = (x, x) in " * 60 + "x")
    assert display.text(verdict).startswith("well typed (to say more, it gave up")


def test_the_seconds_of_a_stream_start_with_its_first_answer(monkeypatch):
    programs = stlc.synthesize("'a -> 'a", seconds=100)
    monkeypatch.setattr("relations.core.budget.monotonic", lambda: 1e12)
    assert next(programs) == stlc.parse(r"\x. x")


def test_rules_have_the_papers_contexts():
    assert "Γ₁ ⊞ Γ₂ ⊢ e₁ e₂ : B" in display.text(modes.rules["App"])
    assert "Γ, lock(l, o), x : A ⊢ e : B" in display.text(modes.rules["Lam"])
    assert "G1 ++ G2 |- e1 e2 : B" in display.text(modes.rules["App"], unicode=False)


def test_a_changed_rule_looks_different():
    rule = modes.rules["Region"]
    assert "l = global" in display.text(rule)
    assert "l = global" not in display.text(
        modes.variant(replace=[rule.without(0)]).rules["Region"]
    )


def test_a_counterexample_shows_its_trace_and_fault():
    found = results()["refuted"].counterexample
    lines = display.text(found, width=300).splitlines()
    assert lines[-1].split() == ["✗", "fault:", found.fault]
    assert lines[-2].startswith(str(len(found.trace) - 1))


def test_tables():
    assert display.text(results()["typings"]).split()[:2] == ["type", "where"]
    header, _, first, *_ = display.text(results()["mutants"], width=200).splitlines()
    assert header.split() == ["rule", "without", "fault", "witness"]
    assert first.split()[:5] == ["Region", "l", "=", "global", "dangling"]


def test_a_new_kind_of_result_gets_every_display():
    class Score(display.Displayed):
        pass

    figure.register(Score, lambda _: [Line(prose("full marks"))])
    assert all("full marks" in show(Score()) for show in (display.text, display.latex))
    assert "full marks" in Score()._repr_html_()


class Page(HTMLParser):
    """Checks that tags are balanced, and collects them."""

    def __init__(self, source):
        super().__init__()
        self.open, self.tags, self.text, self.depth = [], [], "", 0
        self.feed(source)
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self.open += [tag] * (tag != "input")
        self.depth = max(self.depth, len(self.open))

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        self.text += data


def test_html_is_well_formed_and_loads_nothing():
    for name, result in results().items():
        source = result._repr_html_()
        assert Page(source).depth < 256, name
        assert not re.search(r"https?:|src=|href=|url\(|@import", source), name


def test_a_large_proof_starts_partly_folded():
    derivation = results()["wide"]
    steps = [a for _, a in Page(display.html(derivation)).tags if a.get("class") == "step"]
    assert len(steps) == len(derivation.rules()) > 200
    assert "open" in steps[0]
    assert any("open" not in step for step in steps)


@cache
def marked_up():
    """Results with markup in names, rule names, notations, sentences and source text."""
    term = Sort(MARKUP, program=True)
    quote = term.form("Quote", "<b> {text}", text=TEXT)
    typeo = Judgement(MARKUP, "<b> {e} {T}", subject="e", e=term, T=term)
    typeo.rule(MARKUP)(lambda x: axiom(typeo(quote(x), quote(MARKUP))))
    calculus = inference.Calculus(typeo)
    named = Lam(MARKUP, Variable(MARKUP))
    return [
        calculus.rules,
        calculus.check(quote(MARKUP)),
        calculus.check(quote(MARKUP)).derivation,
        stlc.check(f"oops // {MARKUP}"),
        stlc.check(Lam("x", named)).derivation,
        stlc.run(named).trace,
        [named],
    ]


def test_html_escapes_all_user_text():
    for result in marked_up():
        page = Page(display.html(result))
        assert "<script>alert(1)</script>" in page.text
        assert "script" not in dict(page.tags)
        assert "<b> " not in display.html(result)


def assert_compiles(source, folder):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    (folder / "figure.tex").write_text(source, "utf-8")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "-no-shell-escape", "figure.tex"]
    done = subprocess.run(
        command, cwd=folder, input="", capture_output=True, errors="replace", timeout=120
    )
    assert done.returncode == 0, done.stdout[-1500:]


def test_a_latex_document_compiles(tmp_path):
    assert_compiles(display.latex(results()["derivation"]), tmp_path)


def test_every_latex_fragment_compiles(tmp_path):
    books = [getattr(inference, name).rules for name in inference.CALCULI]
    parts = [display.latex(r, document=False) for r in (*results().values(), *books)]
    assert not re.findall(r"U\+\w+", "".join(parts)), "these symbols have no command"
    parts += [display.latex(result, document=False) for result in marked_up()]
    body = "\n\n".join(parts)
    assert_compiles(
        rf"\documentclass{{article}}{tex.PREAMBLE}\begin{{document}}{body}\end{{document}}",
        tmp_path,
    )


@pytest.mark.parametrize("name", inference.CALCULI[1:])
def test_every_calculus_draws_its_cases(name):
    calculus = getattr(inference, name)
    assert display.text(calculus.rules, unicode=False).isascii()
    for case in load(name)[::20]:
        verdict = calculus.check(case["program"], case.get("type"))
        result = verdict.derivation or verdict
        assert Page(display.html(result)).text
        assert display.text(result, unicode=False).isascii()
        if verdict:
            assert max(map(cell_len, display.text(result, width=70).splitlines())) <= 70


def test_a_preview_takes_nothing_from_the_stream():
    stream, expected = stlc.synthesize("'a -> 'a"), stlc.synthesize("'a -> 'a").take(8)
    assert repr(stream).splitlines() == [*map(str, expected[:5]), "..."]
    assert stream.take(2) == expected[:2]
    stream.peek(1)
    assert stream.preview().answers == expected[2:7]
    assert stream.take(6) == expected[2:]


def test_a_preview_says_when_there_is_no_more():
    assert repr(stlc.enumerate(1)) == r"\x. x"
    assert repr(stlc.typings(r"\x. x x")) == "no answers"


def test_a_preview_that_runs_out_of_time_leaves_the_stream_whole(monkeypatch):
    monkeypatch.setattr(answers, "PREVIEW_SECONDS", 0)
    stream = stlc.synthesize("('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c")
    assert "none found yet" in display.text(stream)
    assert next(stream) == stlc.parse(S)


def test_a_preview_does_not_turn_giving_up_into_no():
    stream = stlc.synthesize("'a", budget=5_000)
    assert not stream.preview().complete
    with pytest.raises(LimitError):
        next(stream)
    assert "gave up" in repr(stream)
    assert "gave up" in display.text(stream)


def test_a_stream_that_cannot_restart_shows_what_is_known():
    stream = Answers(count())
    stream.peek(2)
    assert repr(stream) == "0\n1\n..."


def test_importing_loads_no_renderer():
    program = "import inference, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "inference.display" in loaded
    assert not [
        name for name in loaded if name.startswith(("rich", "IPython", "inference.display."))
    ]


def test_the_rule_reference_is_current():
    folder = Path(__file__).parents[1] / "docs" / "rules"
    saved = {path.name: path.read_text("utf-8") for path in folder.iterdir()}
    assert saved == reference.pages(), "run: python -m inference.display.reference docs/rules"


def test_only_a_step_that_changes_nothing_is_skipped():
    chain = modes.check("(); " * 200 + "()", "1").derivation
    assert Counter(re.findall(r"─ (\w+)", display.text(chain, width=100))) == {
        "Seq": 200,
        "Unit": 201,
    }
