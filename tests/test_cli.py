"""The derivo command, as a user runs it."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from inference import modes, stlc
from inference.cli import main

EXAMPLES = Path(__file__).parents[1] / "examples"
COMMAND = [sys.executable, "-m", "inference"]
OMEGA = r"(\x. x x) (\x. x x)"


def derivo(*words, input=None):
    return CliRunner().invoke(main, list(map(str, words)), input, catch_exceptions=False)


def objects(*words):
    return [json.loads(line) for line in derivo(*words, "--json").stdout.splitlines()]


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["check", "stlc", "-e", r"\x. x"], 0, "well typed: 'a → 'a"),
        (["check", "stlc", "-e", r"\x. x", "--ascii"], 0, "'a -> 'a"),
        (["check", "stlc", "-e", r"\x. y"], 1, "`y`"),
        (["check", "stlc", "-e", r"\x. x", "--type", "'a -> 'b"], 1, "ill typed"),
        (["typings", "modes", "-e", r"\x. (x, x)"], 0, "where ?l1 ≤ ?l2"),
        (["typings", "modes", "-e", "() ()"], 1, "ill typed"),
        (["infer", "modes", "-e", r"\x. (x, x)", "--ascii"], 0, "(x^a, x^a)"),
        (["infer", "modes", "-e", "() ()"], 1, "ill typed"),
        (["derive", "stlc", "-e", r"\x. x"], 0, "Lam"),
        (["derive", "stlc", "-e", r"\x. x", "--latex"], 0, r"\lambda"),
        (["run", "modes", "-e", "!(ref ())"], 0, "()"),
        (["run", "modes", "-e", "!(ref ())", "--trace"], 0, "E-Deref"),
        (["run", "modes", "-e", "() ()", "--unchecked"], 1, "fault: stuck"),
        (["synthesize", "stlc", "--type", "'a -> 'b -> 'a"], 0, "λx. λy. x"),
        (["synthesize", "modes", "-e", "inl ?", "--value", "inl (ref ())"], 0, "inl (ref ())"),
        (["synthesize", "stlc", "-e", r"\x. x", "--type", "'a"], 1, "no such program"),
        (["count", "stlc", "--size", 4], 0, "40"),
        (["enumerate", "stlc", "--size", 2], 0, "λx. λy. y"),
        (["rules", "stlc"], 0, "App"),
        (["refute", "modes", "--variant", "as-written", "--seed", 1], 1, "counterexample"),
        (["refute", "stlc", "--seconds", 0.2], 0, "safety"),
        (["distinguish", "modes"], 1, "λ"),
        (["run", EXAMPLES / "stlc_lists.py", "-e", "+ 1 2"], 0, "3"),
    ],
)
def test_verbs(words, status, text):
    result = derivo(*words)
    assert (result.exit_code, result.stderr) == (status, "")
    assert text in result.stdout


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["check", "stlc", "-e", r"\x x"], 2, "line 1, column 4: unexpected `x`"),
        (["check", "stlc", "-e", "x", "--type", "->"], 2, "--type: line 1, column 1"),
        (["check", "stlc"], 2, "give one program"),
        (["check", "stlc", "missing.txt"], 2, "missing.txt: No such file"),
        (["check", "stlc", EXAMPLES], 2, "is a folder"),
        (["check", "stcl", "-e", "x"], 2, "unknown calculus 'stcl'"),
        (["check", "modes", "-e", "x", "--variant", "nope"], 2, "sound, as-written"),
        (["check", "missing.py", "-e", "x"], 2, "no such file"),
        (["run", "stlc", "-e", r"\x. x", "--ticks", 3], 2, "take no ticks"),
        (["run", "stlc", "-e", r"\x. ?", "--unchecked"], 2, "cannot fill this hole"),
        (["generate", "stlc", "--rust"], 2, "cannot be written as Rust"),
        (["refute", "stlc", "--property", "beauty"], 2, "safety"),
        (["synthesize", "stlc", "--type", "'a", "--budget", 9999], 3, "gave up"),
        (["synthesize", "stlc", "--type", "'a", "--seconds", 0.05], 3, "gave up"),
        (["run", "stlc", "-e", OMEGA, "--unchecked", "--budget", 9999], 3, "gave up"),
    ],
)
def test_bad_input_and_giving_up(words, status, text):
    result = derivo(*words)
    assert (result.exit_code, result.stdout) == (status, "")
    assert text in result.stderr


def test_standard_input():
    assert derivo("check", "stlc", "-", input=r"\x. x").exit_code == 0


def test_json():
    assert objects("check", "stlc", "-e", r"\x. x") == [{"well_typed": True, "type": "'a -> 'a"}]
    assert objects("check", "stlc", "-e", "\\x.\n y")[0]["line"] == 2
    assert len(objects("typings", "modes", "-e", r"\x. x", "--ground")) == 216
    steps = objects("derive", "stlc", "-e", r"\x. x")
    assert [(step["parent"], step["rule"]) for step in steps] == [(None, "Lam"), (0, "Var")]
    assert {"App", "E-Beta"} < {rule["name"] for rule in objects("rules", "stlc")}


def test_generated_programs_can_be_read_back():
    lines = derivo("generate", "modes", "--size", 12, "--seed", 3, "-n", 20).stdout.splitlines()
    assert list(map(modes.parse, lines)) == modes.generate(12, seed=3).take(20)


def test_a_counterexample_replays():
    (report,) = objects("refute", "modes", "--variant", "as-written", "--seed", 2)
    found = report["counterexample"]
    (outcome,) = objects("run", "modes", "--variant", "as-written", "-e", found["program"])
    assert outcome["fault"] == found["fault"]


def test_mutate():
    rows = objects("mutate", "stlc", "--seconds", 0.3, "--seed", 1)
    assert len(rows) == sum(len(rule.premises) for rule in stlc.rules.typing)
    assert any(row["counterexample"] for row in rows)


@pytest.mark.parametrize(
    ("source", "text"),
    [("x = 1", "defines no Calculus"), ("\nx = (", "mine.py:2"), ("\n\n1 / 0", "mine.py:3: Zero")],
)
def test_a_broken_calculus_file(tmp_path, source, text):
    (tmp_path / "mine.py").write_text(source)
    result = derivo("rules", tmp_path / "mine.py")
    assert result.exit_code == 2
    assert text in result.stderr


def endless():
    words = ["generate", "stlc", "-n", "0"]
    process = subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert process.stdout.readline()
    return process


def test_a_closed_pipe():
    with endless() as process:
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait() == 141


@pytest.mark.parametrize(("stream", "status"), [(0, 2), (1, 141)], ids=["input", "output"])
def test_a_stream_that_is_closed_from_the_start(stream, status):
    command = [*COMMAND, "check", "stlc", "-"]
    result = subprocess.run(command, stderr=subprocess.PIPE, preexec_fn=lambda: os.close(stream))
    assert result.returncode == status and b"Traceback" not in result.stderr


def test_ctrl_c():
    with endless() as process:
        process.send_signal(signal.SIGINT)
        assert process.communicate()[1] == b"derivo: interrupted\n"
        assert process.returncode == 130


def test_a_terminal_without_unicode():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    output = subprocess.check_output([*COMMAND, "check", "stlc", "-e", "λx. x"], env=environment)
    assert output.strip() == b"well typed: 'a -> 'a"
