"""Every example in the manual. Those in `pycon` blocks run as doctests, and the others here."""

import argparse
import re
import runpy
import shlex
import subprocess
import sys
from configparser import ConfigParser
from importlib import import_module
from pathlib import Path

import pytest
from click.testing import CliRunner

from inference.cli import main

ROOT = Path(__file__).parents[1]
PAGES = {
    page: page.read_text("utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
BLOCKS = [
    block
    for text in PAGES.values()
    for block in re.findall(r"^ *```(\w*)\n(.*?)^ *```$", text, re.DOTALL | re.MULTILINE)
]


def blocks(kind):
    return [body for language, body in BLOCKS if language == kind]


def each(name, examples):
    return pytest.mark.parametrize(name, examples, ids=[" ".join(e.split())[:40] for e in examples])


@pytest.fixture(autouse=True)
def in_a_clone(monkeypatch):
    monkeypatch.chdir(ROOT)


def test_no_example_escapes():
    fences = sum(len(re.findall("```|~~~", text)) for text in PAGES.values())
    assert fences == 2 * len(BLOCKS)
    run = {"pycon", "console", "python", "ipython", "sh"}
    assert {language for language, _ in BLOCKS} <= {*run, "", "text"}
    assert all(body.lstrip().startswith(">>> ") for body in blocks("pycon"))
    assert not any("+SKIP" in body for body in blocks("pycon"))
    assert all(body.startswith("$ ") for body in blocks("console"))
    looks_like_code = re.compile(
        r"^(>>>|\$|%|(from \S+ )?import |derivo |python |pip |make )", re.M
    )
    for diagram in blocks("") + blocks("text"):
        assert not looks_like_code.search(diagram), diagram


@each("example", [part for body in blocks("console") for part in re.split(r"(?m)^\$ ", body)[1:]])
def test_commands_print_what_is_shown(example):
    command, _, shown = example.partition("\n")
    program, *words = shlex.split(command)
    assert program == "derivo"
    assert CliRunner().invoke(main, words, catch_exceptions=False).stdout.split() == shown.split()


@each("code", blocks("python"))
def test_python_runs_or_is_quoted_from_rules_that_do(code):
    if code.startswith("@"):
        sources = [*ROOT.glob("examples/*.py"), *ROOT.glob("relations/**/*.py")]
        assert any(code in source.read_text("utf-8") for source in sources)
    else:
        pytest.importorskip("ipywidgets")
        *statements, shown = code.splitlines()
        names = {}
        exec("\n".join(statements), names)
        assert eval(shown, names) is not None


@each("cell", blocks("ipython"))
def test_cells_run(cell, shell):
    assert shell.run_cell(cell).result is not None


def make(*targets):
    """It would set up an environment and run these tests, so it only says what it would do."""
    plan = subprocess.check_output(["make", "--dry-run", *targets], text=True)
    assert all((ROOT / script).exists() for script in re.findall(r"\S+\.py\b", plan))


def pip(verb, project, *_):
    settings = ConfigParser()
    settings.read("setup.cfg")
    extras = re.fullmatch(r"\.\[(.*)\]", project)[1].split(",")
    assert verb == "install" and set(extras) <= set(settings["options.extras_require"])


def jupyter(_, notebook):
    assert Path(notebook).is_file()


def derivo(*words):
    """A search is cut short."""
    result = CliRunner().invoke(main, [*words, "--seconds", "0.1"], catch_exceptions=False)
    assert result.exit_code in (0, 1) and result.stdout


def python(script, *words):
    """A benchmark is loaded, and is stopped once it has accepted its arguments."""

    class Accepted(Exception):
        pass

    def parse_and_stop(parser):
        assert parser.parse_known_args(words)[1] == []
        raise Accepted

    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(script).parent)
        patch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
        if "argparse" in runpy.run_path(script):
            with pytest.raises(Accepted):
                runpy.run_path(script, run_name="__main__")


SHELL = [line for body in blocks("sh") for line in body.splitlines()]
SHELL += [c for text in PAGES.values() for c in re.findall(r"`(python benchmarks/[^`]*)`", text)]


@each("command", list(dict.fromkeys(SHELL)))
def test_long_commands_would_start(command):
    program, *words = shlex.split(command, comments=True)
    {check.__name__: check for check in (make, pip, jupyter, derivo, python)}[program](*words)


def test_the_demo():
    shown = subprocess.check_output([sys.executable, "-X", "utf8", "examples/demo.py"]).decode()
    assert r"\x. \y. \z. x z (y z)" in shown and "counterexample to safety" in shown


def test_the_reference_lists_the_public_names():
    table = PAGES[ROOT / "docs" / "reference.md"]
    rows = re.findall(r"^\| `(inference[\w.]*)` \| (.*) \|$", table, re.MULTILINE)
    assert rows
    for module, names in rows:
        assert set(re.findall(r"`(\w+)`", names)) == set(import_module(module).__all__)


def test_the_reference_lists_every_verb_and_option():
    text = PAGES[ROOT / "docs" / "reference.md"].partition("## Command line")[2]
    options = {name for verb in main.commands.values() for p in verb.params for name in p.opts}
    flags = {name for name in options if name.startswith("-")} - {"--checked"}
    assert {*main.commands, *flags} <= set(re.findall(r"[\w-]+", text))


def test_links_lead_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", text):
            target = page.parent / file
            assert target.exists() and (not anchor or anchor in anchors(target)), (page, file)
