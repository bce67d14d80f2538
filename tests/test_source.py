"""Programs as people save and paste them, and text that is no program at all."""

import codecs
import random
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from labelled import load

import inference
from inference import LimitError, ParseError, modes, stlc
from inference.syntax.printing import show
from inference.syntax.source import decode

CLEAN = "// a pair\nlet café = ref () in\n  (\\x. x : 'a -> 'a)\n"
QUICK = settings(derandomize=True, max_examples=150, deadline=None, database=None)


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        *(CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", " \n\n", "\u2028")),
        *(CLEAN.replace(" ", space).encode() for space in ("\t", "\xa0", "\u2009", " \u200b")),
        unicodedata.normalize("NFD", CLEAN).encode(),
        CLEAN.replace("\\x. x", "𝜆𝑥. x").encode(),
        *(CLEAN.replace("->", arrow).encode() for arrow in ("⟶", "−>", "—>", "→")),
        CLEAN.replace("'", "’").encode(),
    ],
)
def test_saved_forms_read_as_the_clean_one(data):
    assert str(modes.parse(decode(data))) == str(modes.parse(CLEAN))


@pytest.mark.parametrize("name", ["α", "άλφα", "x'", "x′′", "x₁", "été", "x̂", "x_1"])
@pytest.mark.parametrize(
    ("calculus", "template"),
    [
        ("stlc", r"(\{0}. {0}) (\x. x)"),
        *((name, "let {0} = () in {0}") for name in ("modes", "regions", "destinations")),
        *((name, "let {0} = true in {0}") for name in ("borrow", "reactive")),
        ("reactive", "let y = 2 in let {0} = y * y in {0}"),
    ],
)
def test_names(calculus, template, name):
    run = getattr(inference, calculus).run
    assert run(template.format(name)).value == run(template.format("plain")).value


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"  // only a comment\n", "empty"),
        (b"\x7fELF\x02\x01\x01\0\0\0\xff\xfe" * 9, "binary"),
        ("\n\\é. é".encode("latin-1"), "line 2, column 2: this is not UTF-8"),
        ("\\x. x ↝ x".encode(), "U\\+219D RIGHTWARDS WAVE ARROW"),
    ],
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(ParseError, match=message):
        stlc.parse(decode(data))


def test_unmarked_utf_16_may_be_mostly_greek():
    assert stlc.parse(decode("λα. α".encode("utf-16-le"))) == stlc.parse(r"\x. x")


@pytest.mark.parametrize("space", [" ", "  ", "\n\t", " // a type, 1\n"])
def test_a_greek_name_may_abbreviate_a_type_however_it_is_spaced(space):
    text = "let α = bool in let β = option α & α in ((None, true) : β)"
    assert str(inference.reactive.check(text.replace(" ", space)).type) == "option bool & bool"


def test_a_long_number_is_not_read_as_two():
    with pytest.raises(ParseError, match="column 6: this number has more than 18 digits"):
        inference.borrow.parse("succ " + "1" * 19)


def test_carets_stay_under_wide_and_accented_letters():
    with pytest.raises(ParseError) as caught:
        stlc.parse("λ変数. x̂ )")
    assert str(caught.value).splitlines()[2] == " " * 11 + "^"


def test_keywords_are_expected_by_their_spelling():
    with pytest.raises(ParseError) as caught:
        inference.reactive.parse("fun x ->")
    assert {"`mu`", "`next`", "a name", "a string"} <= set(caught.value.expected)


def test_a_syntax_error_has_its_place_and_what_was_expected():
    with pytest.raises(ParseError) as caught:
        modes.parse("let x = ()\nin let y x")
    assert (caught.value.line, caught.value.column) == (2, 10)
    assert str(caught.value).splitlines() == [
        "line 2, column 10: unexpected `x`",
        "  in let y x",
        "           ^",
        "expected `=`",
    ]


def test_one_hole_cannot_have_two_sorts():
    with pytest.raises(ParseError, match=r"\?h stands for"):
        modes.check(r"\x: ?h. ?h")


def texts(name):
    if name == "stlc":
        return [r"(\f. \x. f (f x)) (\y. y)", r"\f. \g. \x. f x (g x)"]
    return [case["program"] for case in load(name) if len(case["program"]) < 300]


@pytest.mark.parametrize("name", inference.CALCULI)
def test_print_then_parse(name):
    calculus = getattr(inference, name)
    for program in calculus.generate(14, seed=9).take(25):
        type_ = calculus.check(program).type
        assert str(program).isascii() and str(type_).isascii()
        for unicode in (False, True):
            assert calculus.parse(show(program, unicode)) == program
            assert calculus.parse_type(show(type_, unicode)) == type_


@pytest.mark.parametrize("name", inference.CALCULI)
def test_mangled_text_gives_a_verdict_or_a_parse_error(name):
    calculus, programs = getattr(inference, name), texts(name)

    @QUICK
    @given(st.integers(0, 2**32), st.text(max_size=2))
    def mangle(seed, noise):
        rng = random.Random(seed)
        words, spare = rng.choice(programs).split(" "), rng.choice(programs).split(" ")
        at = rng.randrange(len(words))
        words[at : at + rng.randint(0, 2)] = rng.choice([[], [noise], ["?"], [rng.choice(spare)]])
        try:
            verdict = calculus.check(" ".join(words), budget=20_000)
            assert verdict.type if verdict else verdict.explanation.message
        except ParseError as error:
            assert 0 <= error.span.start <= len(error.span.source)
        except LimitError as error:
            assert "gave up" in str(error)

    mangle()
