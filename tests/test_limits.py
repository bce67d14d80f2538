"""Deep, huge and endless input; interrupts; threads."""

import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import inference
from inference import LimitError, modes, stlc

DEEP = 5_000


def nested(before, inside, after, depth=DEEP):
    return before * depth + inside + after * depth


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("stlc", nested(r"\x. ", "x", "")),
        *((name, nested("((), ", "()", ")")) for name in ("modes", "regions", "destinations")),
        ("modes", nested("let x = ", "()", " in x")),
        ("modes", r"\x: " + nested("(1 * ", "1", ")") + ". x"),
        ("borrow", nested("succ (", "0", ")")),
        ("reactive", nested("(1, ", "1", ")")),
        ("reactive", nested("let cat = 1 in ", "cat", "")),  # each hides a name of the prelude
    ],
    ids=lambda value: value[:12],
)
def test_deep_programs_parse_check_run_and_print(name, text):
    calculus, limit = getattr(inference, name), sys.getrecursionlimit()
    program = calculus.parse(text)
    assert calculus.parse(str(program)) == program
    assert str(calculus.check(program).type)
    outcome = calculus.run(program)
    assert outcome.fault is None and str(outcome.value)
    assert sys.getrecursionlimit() == limit


def test_a_deep_error_is_explained():
    assert "`y`" in str(modes.check(nested("inl (", "y", ")")).explanation)


def doubling(n):
    return r"\x. " + "let x = (x, x) in " * n + "x"


def test_an_exponential_type_is_checked_but_not_printed():
    verdict = modes.check(doubling(60))
    assert verdict
    with pytest.raises(LimitError, match="gave up"):
        str(verdict.type)


def test_an_endless_program_gives_up():
    knot = r"let r = ref (\x. x) in r := (\x. !r x); !r ()"
    with pytest.raises(LimitError, match="gave up"):
        modes.run(knot, budget=50_000)


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("regions", "? " + "(" * 1_900_000, "nested more than"),
        ("stlc", "x " * 900_000, "nested more than"),
        ("stlc", r"\x. " * 400_000, "nested more than"),
        ("reactive", "fun " + "x " * 900_000 + "-> x", "nested more than"),
        ("stlc", "x" * 20_000_000, "more than 2,000,000 characters"),
    ],
    ids=["brackets", "applications", "binders", "parameters", "length"],
)
def test_input_past_the_limits_is_refused_under_a_cap(tmp_path, name, text, message):
    (tmp_path / "program").write_text(text)
    command = [sys.executable, "-m", "inference", "check", name, tmp_path / "program"]
    result = subprocess.run(command, capture_output=True, text=True, preexec_fn=capped)
    assert result.returncode == 2
    assert message in result.stderr and len(result.stderr) < 500


def test_ctrl_c_leaves_the_calculus_usable():
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for delay in (0.001, 0.004, 0.02):  # the first ones land in the compiler
            calculus = modes.variant("as-written")
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, delay)
                calculus.count(9)
            assert calculus.count(2) == modes.variant("as-written").count(2) > 0
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_threads():
    fresh = modes.variant("as-written")  # so that they compile its rules side by side

    def work(seed):
        programs = fresh.generate(10, seed=seed).take(4)
        return [(str(p), str(fresh.run(str(p)))) for p in programs], stlc.count(4)

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(work, range(4)))
    assert together == list(map(work, range(4)))


def test_many_markers_are_summarised_exactly():
    def closures(global_one):
        ends = (") @ " + ("global" if i == global_one else "local") for i in range(40))
        return "1 @ local -> " + "(1 -> " * 40 + "1 @ local" + "".join(ends)

    program = r"\x. " + r"\_. " * 40 + "x"
    assert modes.check(program, closures(None))
    assert not any(modes.check(program, closures(i)) for i in range(40))
