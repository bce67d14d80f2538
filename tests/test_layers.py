"""The shape of the project: which way imports run, and what may name a calculus."""

import ast
import re
from pathlib import Path

import pytest

import inference
import relations.core

ROOT = Path(__file__).parents[1]


def imported(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            yield from (".".join(filter(None, [*base, node.module, a.name])) for a in node.names)


def modules(folder):
    found = sorted((ROOT / folder).rglob("*.py"))
    assert found
    return found


def test_relations_neither_parse_nor_print():
    names = {name.split(".")[0] for path in modules("relations") for name in imported(path)}
    assert not names & {"inference", "lark", "click", "rich"}


def test_only_a_calculus_and_its_wrapper_import_it():
    names = "|".join(inference.CALCULI)
    pattern = re.compile(rf"(?:relations|inference|inference\.calculi)\.({names})")
    for path in modules("relations") + modules("inference"):
        for calculus in {m[1] for name in imported(path) if (m := pattern.match(name))}:
            assert calculus in str(path.relative_to(ROOT)), (path, calculus)


@pytest.mark.parametrize("module", [inference, relations.core])
def test_every_public_name_exists(module):
    assert all(getattr(module, name) is not None for name in module.__all__)
