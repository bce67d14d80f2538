"""The notebooks run, and are saved with their outputs."""

import re
from pathlib import Path

import pytest

import inference

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")
pytest.importorskip("ipywidgets")

FOLDER = Path(__file__).parents[1] / "notebooks"
HUNTS = inference.CALCULI[1:]
each_notebook = pytest.mark.parametrize("name", ["tour", "kanren", "your_own_calculus", *HUNTS])


def read(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def kinds(notebook):
    """For each cell: whether it raised, and the verdicts that it showed."""
    verdict = re.compile(r"^(well typed|ill typed|counterexample|no counterexample|fault)\b")
    return [
        [
            output.get("ename") or verdict.findall(output.get("data", {}).get("text/plain", ""))
            for output in cell.get("outputs", ())
        ]
        for cell in notebook.cells
    ]


@each_notebook
def test_it_runs_to_the_verdicts_that_are_saved(name):
    resources = {"metadata": {"path": str(FOLDER)}}
    fresh = nbclient.NotebookClient(read(name), timeout=300, resources=resources).execute()
    assert kinds(fresh) == kinds(read(name))
    if name in HUNTS:
        assert [["counterexample"]] in kinds(fresh)


@each_notebook
def test_it_is_saved_from_one_clean_run(name):
    notebook = read(name)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    assert sum(bool(cell.get("outputs")) for cell in notebook.cells) > len(counts) / 2
    assert not re.search(r"/(home|Users|tmp|root|work)/|site-packages", nbformat.writes(notebook))


@each_notebook
def test_its_links_lead_somewhere(name):
    text = "\n".join(cell.source for cell in read(name).cells if cell.cell_type == "markdown")
    missing = [to for to in re.findall(r"\]\((?!http)(\S+?)\)", text) if not (FOLDER / to).exists()]
    assert not missing
