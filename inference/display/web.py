"""Blocks as HTML. All text goes through `escape`.

Folding is by ``<details>``. Where styles and scripts are stripped, as in an untrusted notebook,
the few inline styles still give a tree, and a trace is still a table.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from itertools import groupby
from pathlib import Path

from . import blocks as b
from .lemmas import GAP, cut

_COLUMNS = 118  # premises that need more are stacked
_LEVELS = 60  # a browser flattens elements that are nested too deep
_OPEN_NODES = 40  # the rest of a large proof starts folded

_NODE = "display:inline-block;vertical-align:bottom;text-align:center;margin:4px 8px 0"
_TAGS = {
    "prose": "<span>{}</span>",
    "notation": "<samp>{}</samp>",
    "name": "<samp>{}</samp>",
    "quotation": "<samp>{}</samp>",
    "metavariable": "<var>{}</var>",
    "aside": '<samp class="quiet">{}</samp>',
}

_SEEK = (
    "const box=this.closest('.steps'),range=box.querySelector('input'),"
    "list=box.querySelector('.list'),rows=list.querySelectorAll('tr');range.value={};"
    "rows.forEach((row,n)=>row.classList.toggle('now',n==range.value));"
    "const row=rows[range.value],at=row.getBoundingClientRect(),"
    "view=list.getBoundingClientRect();"
    "list.scrollTop+=Math.min(at.top-view.top,Math.max(0,at.bottom-view.bottom));"
    "box.querySelector('output').textContent=row.cells[0].textContent"
)


def render(blocks: Iterable[b.Block]) -> str:
    return f'<div class="derivo"><style>{_style()}</style>{_blocks(blocks)}</div>'


@cache
def _style() -> str:
    css = Path(__file__).with_name("style.css").read_text("utf-8")
    return re.sub(r"\s+", " ", re.sub(r"/\*.*?\*/", "", css, flags=re.DOTALL)).strip()


def _blocks(blocks: Iterable[b.Block]) -> str:
    return "".join(map(_block, blocks))


def _block(block: b.Block) -> str:
    match block:
        case b.Line(phrase, tone):
            return f'<div class="line {tone}">{_phrase(phrase)}</div>'
        case b.Heading(title, phrase):
            form = f' <span class="form">{_phrase(phrase)}</span>' if phrase else ""
            return f'<div class="heading"><b>{escape(title)}</b>{form}</div>'
        case b.Verbatim(text):
            return f"<pre>{escape(text)}</pre>"
        case b.Proof(root):
            return "".join(
                f'<div class="proof"><div>{_phrase(name)}{": " * bool(name)}'
                f"{_tree(part)}</div></div>"
                for name, part in cut(root, float("inf"), _LEVELS)
            )
        case b.Gallery(rules):
            return f'<div class="gallery">{"".join(map(_rule, rules))}</div>'
        case b.Table(header, rows):
            return _table(header, rows)
        case b.Steps(steps):
            return _steps(steps)
        case b.Fold(summary, inside):
            title = f"<summary>{escape(summary)}</summary>"
            return f'<details class="fold">{title}{_blocks(inside)}</details>'
        case b.Beside(left, right):
            return (
                f'<div class="beside"><div>{_blocks(left)}</div><div>{_blocks(right)}</div></div>'
            )


def _phrase(phrase: b.Phrase) -> str:
    groups = groupby(phrase, key=lambda run: _TAGS[run.kind])
    return "".join(tag.format(escape(b.spelled(list(runs)))) for tag, runs in groups)


def _formula(node: b.Inference, after: str = "") -> str:
    title = f' title="{escape(node.in_full)}"' if node.in_full else ""
    return f'<div class="formula"{title}>{_phrase(node.conclusion)}{after}</div>'


def _leaf(node: b.Inference) -> str:
    return f'<div class="node" style="{_NODE}">{_formula(node)}</div>'


def _rule(rule: b.Inference) -> str:
    above = "".join(map(_leaf, rule.premises))
    return (
        f'<div class="rule" style="{_NODE}"><div class="name">{escape(rule.label or "")}</div>'
        f'<div class="premises" style="border-bottom:1px solid">{above}</div>'
        f"{_formula(rule)}</div>"
    )


def _tree(root: b.Inference) -> str:
    nodes = root.nodes()
    unfolded = set(nodes[:_OPEN_NODES])
    drawn: dict[b.Inference, str] = {}
    widths: dict[b.Inference, int] = {}
    for node in reversed(nodes):
        row = sum(widths[premise] + GAP for premise in node.premises)
        widths[node] = max(row, len(b.spelled(node.conclusion))) + len(node.label or "")
        if node.label is None:
            drawn[node] = _leaf(node)
            continue
        above = _routine(node.folded) + "".join(drawn.pop(premise) for premise in node.premises)
        stacked = " stacked" * (row > _COLUMNS and len(node.premises) > 1)
        state = " open" * (node in unfolded or not node.premises)
        label = escape(node.label)
        unstyled = f'<small class="unstyled">&emsp;[{label}]</small>'
        drawn[node] = (
            f'<div class="node" style="{_NODE};--label:{len(node.label)}">'
            f'<details class="step"{state} style="border-bottom:1px solid">'
            f'<summary style="display:none">{label}</summary>'
            f'<div class="premises{stacked}">{above}</div></details>'
            f"{_formula(node, unstyled)}</div>"
        )
    return drawn[root]


def _routine(folded: Sequence[b.Inference]) -> str:
    if not folded:
        return ""
    inside = "".join(_rule(node) if node.label else _formula(node) for node in folded)
    summary = f'<summary style="display:none" title="routine premises">+{len(folded)}</summary>'
    return f'<details class="routine">{summary}{inside}</details>'


def _table(header: Sequence[str], rows: Sequence[Sequence[b.Line]]) -> str:
    head = "".join(f'<th style="text-align:left">{escape(title)}</th>' for title in header)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return (
        f"<table>{f'<thead><tr>{head}</tr></thead>' if head else ''}<tbody>{body}</tbody></table>"
    )


def _cell(cell: b.Line) -> str:
    return f'<td class="{cell.tone}" style="text-align:left">{_phrase(cell.phrase)}</td>'


def _steps(steps: Sequence[b.Step]) -> str:
    """A trace starts at its first step, or else at its fault."""
    if not steps:
        return ""
    now = next((at for at, step in enumerate(steps) if step.tone == "bad"), 0)
    rows = "".join(
        f'<tr class="{step.tone}{" now" * (at == now)}">'
        + _cell(b.Line(b.prose(step.number), "quiet"))
        + _cell(b.Line(b.prose(step.rules), "quiet"))
        + _cell(b.Line(step.state, step.tone))
        + "</tr>"
        for at, step in enumerate(steps)
    )
    move = _SEEK.format("+range.value+(+event.target.dataset.by||0)")
    pick = _SEEK.format("event.target.closest('tr')?.rowIndex??range.value")
    return (
        f'<div class="steps"><div class="controls" style="display:none" onclick="{escape(move)}" '
        'oninput="this.click()"><button data-by="-1">back</button>'
        '<button data-by="1">step</button>'
        f'<input type="range" aria-label="step" min="0" max="{len(steps) - 1}" value="{now}">'
        f"<output>{escape(steps[now].number)}</output></div>"
        f'<div class="list{" from-end" * bool(now)}" onclick="{escape(pick)}">'
        f"<table><tbody>{rows}</tbody></table></div></div>"
    )
