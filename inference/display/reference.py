"""The rule reference, typeset from the rules that run.

``python -m inference.display.reference docs/rules`` writes it.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import inference
from relations.core import Judgement, System

from ..calculus import Calculus
from . import terminal, text
from .blocks import Block, Gallery, spelled
from .figures import syntax
from .typesetting import judgement_form, typeset

_WIDTH = 100
_COMMAND = "python -m inference.display.reference docs/rules"

_INDEX = f"""# Rule reference

These pages are typeset from the rules that run, by `{_COMMAND}`.

| calculus | typing rules | other rules | variants |
| --- | --- | --- | --- |
{{rows}}

## Reading the rules

| on the page | meaning |
| --- | --- |
| `Γ₁ ⊞ Γ₂` | a context split between two premises |
| `Γ₁ & Γ₂` | a context shared by two branches, of which one runs |
| `x : A ∈ Γ past locks` | a look-up, with the markers that lie between the binding and its use |
| `[old ↝ new]` | how a look-up changes the usage of its variable |
| `[K]`, `[K = …]` | a field that the notation leaves out, where the rule depends on it |
| `fault name` | the program goes wrong here |

Premises are tried from left to right. One that only names a context, such as `Γ, x : A = Γ₁`, is
put in the place of that name. The counts and the pages leave out bookkeeping judgements, which
`calculus.rules` has under a fold in a notebook.
"""


def pages() -> dict[str, str]:
    """The text of each file, by its name."""
    calculi = [getattr(inference, name) for name in inference.CALCULI]
    index = _INDEX.format(rows="\n".join(map(_summary, calculi)))
    return {"README.md": index} | {f"{calculus.name}.md": page(calculus) for calculus in calculi}


def page(calculus: Calculus) -> str:
    return "\n\n".join(_sections(calculus)) + "\n"


def _summary(calculus: Calculus) -> str:
    name, typing = calculus.name, len(calculus.rules.typing)
    others = sum(not rule.judgement.routine for rule in calculus.rules) - typing
    return f"| [{name}]({name}.md) | {typing} | {others} | {', '.join(calculus.system.variants)} |"


def _sections(calculus: Calculus) -> Iterator[str]:
    system = calculus.system
    yield f"# The rules of {calculus.name}"
    yield f"Made by `{_COMMAND}`. See [how to read them](README.md#reading-the-rules)."
    yield "## Syntax"
    yield _drawn(syntax(system))
    machine = system.rules.reachable(*system.semantics.judgements) if system.semantics else []
    parts = {"Typing": system.typing_judgements, "Evaluation": machine}
    seen: set[Judgement] = set()
    for title, judgements in (parts | {"Properties": system.judgements}).items():
        new = [j for j in judgements if j not in seen and not j.routine and system.rules.of(j)]
        seen.update(new)
        yield from [f"## {title}"] * bool(new)
        for judgement in new:
            yield f"### {judgement.name}: `{spelled(judgement_form(judgement))}`"
            yield _drawn(Gallery(list(map(typeset, system.rules.of(judgement)))))
    for name in system.variants:
        yield f"## Variant `{name}`"
        yield from _differences(system, calculus.variant(name).system)


def _differences(system: System, varied: System) -> Iterator[str]:
    old, new = system.all_rules, varied.all_rules
    if changed := [rule for rule in new if rule not in old]:
        yield "It adds these rules, in the place of any that have their names:"
        yield f"```text\n{text(changed, width=_WIDTH)}\n```"
    kept = {(rule.judgement, rule.name) for rule in new}
    if gone := [
        r.name for r in old if (r.judgement, r.name) not in kept and not r.judgement.routine
    ]:
        yield f"It does without {', '.join(gone)}."


def _drawn(block: Block) -> str:
    return f"```text\n{terminal.render([block], True, _WIDTH)}\n```"


def write(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in pages().items():
        (folder / name).write_text(content, "utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m inference.display.reference FOLDER")
    write(Path(sys.argv[1]))
