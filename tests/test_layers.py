"""The shape of the project: which way imports run, and what may name a calculus."""

import ast
import re
from pathlib import Path

import pytest

import inference
import relations.core

ROOT = Path(__file__).parents[1]

# Each may import only from those before it. `display` alone is the front door, which loads nothing.
LAYERS = [
    "syntax", "display", "parallel", "queries", "explanation", "search", "calculus", "calculi",
    "display.*", "strategies", "notebook", "cli",
]  # fmt: skip
FRONT_DOOR = "Displayed", "text"


def imported(path, at_once=False):
    """With `at_once`, only what is imported as the module loads."""
    package, tree = path.relative_to(ROOT).parts[:-1], ast.parse(path.read_text("utf-8"))
    for node in tree.body if at_once else ast.walk(tree):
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


def layer(name):
    _, package, *inner = name.split(".")
    is_inside = package == "display" and inner and inner[0] not in ("__init__", *FRONT_DOOR)
    return LAYERS.index("display.*" if is_inside else package)


def test_imports_run_one_way():
    for path in modules("inference"):
        own = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        if not own.startswith("inference.__"):
            names = [name for name in imported(path, at_once=True) if name.startswith("inference.")]
            assert [name for name in names if layer(name) > layer(own)] == [], own


def test_only_a_calculus_and_its_wrapper_import_it():
    names = "|".join(inference.CALCULI)
    pattern = re.compile(rf"(?:relations|inference|inference\.calculi)\.({names})")
    for path in modules("relations") + modules("inference"):
        for calculus in {m[1] for name in imported(path) if (m := pattern.match(name))}:
            assert calculus in str(path.relative_to(ROOT)), (path, calculus)


@pytest.mark.parametrize("module", [inference, relations.core])
def test_every_public_name_exists(module):
    assert all(getattr(module, name) is not None for name in module.__all__)
