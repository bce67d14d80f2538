"""Blocks as LaTeX."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from . import blocks as b
from .lemmas import GAP, cut
from .tex_symbols import phrase, text

PREAMBLE = r"""\usepackage{amsmath,amssymb,adjustbox,array,longtable}
% \derive{name}{premises}{conclusion}
\newcommand{\derive}[3]{%
  \begin{tabular}[b]{@{}c@{}}#2\\\hline\rule{0pt}{2.4ex}#3\end{tabular}%
  \,\raisebox{1.9ex}{\scriptsize\textsc{#1}}}
% Shrinks what is too large for the page.
\newcommand{\fitted}[1]{\adjustbox{max width=\linewidth,max totalheight=.9\textheight}{#1}}
"""
"""What a document needs, before ``\\begin{document}``, to take the parts that `render` makes."""

_COLUMNS = 110
_LEVELS = 24  # each takes several of TeX's 255 grouping levels
_CELL = 80  # characters that a column holds without wrapping, at most


def render(blocks: Iterable[b.Block], document: bool) -> str:
    body = _blocks(blocks)
    if not document:
        return body
    return (
        "\\documentclass{article}\n\\usepackage[margin=18mm]{geometry}\n"
        f"{PREAMBLE}\\setlength{{\\parindent}}{{0pt}}\n\\pagestyle{{empty}}\n"
        f"\\begin{{document}}\n\\raggedright\n{body}\n\\end{{document}}\n"
    )


def _blocks(blocks: Iterable[b.Block]) -> str:
    return "\n\n".join(filter(None, map(_block, blocks)))


def _block(block: b.Block) -> str:
    match block:
        case b.Line(runs):
            return _folded(phrase(runs))
        case b.Heading(title, runs):
            form = f"\\quad\\fbox{{{phrase(runs)}}}" if runs else ""
            return f"\\bigskip\\textbf{{{text(title)}}}{form}\\nopagebreak"
        case b.Verbatim(lines):
            return "\n".join(map(_typewritten, lines.splitlines()))
        case b.Proof(root):
            return _centred(
                f"\\fitted{{{phrase(name)}{' : ' * bool(name)}{_tree(part)}}}\\par\\bigskip"
                for name, part in cut(root, _COLUMNS, _LEVELS)
            )
        case b.Gallery(rules):
            return _centred(f"\\fitted{{{_tree(rule)}}}\\hspace{{2em}}" for rule in rules)
        case b.Table(header, rows):
            return _table(header, [[cell.phrase for cell in row] for row in rows])
        case b.Steps(steps):
            return _table((), [[b.prose(s.number), b.prose(s.rules), s.state] for s in steps])
        case b.Fold(_, inside, essential):
            return _blocks(inside) if essential else ""
        case b.Beside(left, right):
            return _blocks([*left, *right])


def _folded(source: str) -> str:
    """TeX reads a line at a time into a buffer of fixed size."""
    return source.replace("\\allowbreak ", "\\allowbreak\n") if len(source) > 2000 else source


def _typewritten(line: str) -> str:
    """A box for each odd symbol keeps the columns, so that carets stay under their text."""
    groups = groupby(line, key=lambda character: character.isascii() and character.isprintable())
    parts = [
        "".join(_character(character) for character in characters)
        if is_plain
        else "".join(f"\\makebox[.5em]{{{text(character)}}}" for character in characters)
        for is_plain, characters in groups
    ]
    return f"\\fitted{{\\ttfamily\\small\\strut {''.join(parts)}}}\\par"


def _character(character: str) -> str:
    if character.isalnum() or character in ".,:;()":
        return character
    return "~" if character == " " else f"{{\\char{ord(character)}}}"


def _centred(parts: Iterable[str]) -> str:
    return "\\begin{center}\\lineskip=3ex\n" + "\n".join(parts) + "\n\\end{center}"


def _tree(root: b.Inference) -> str:
    drawn: dict[b.Inference, str] = {}
    for node in reversed(root.nodes()):
        drawn[node] = _folded(phrase(node.conclusion))
        if node.label is not None:
            rows = ["\\qquad\n".join(drawn[p] for p in row) for row in _rows(node.premises)]
            above = " \\\\\n".join(rows)
            drawn[node] = f"\\derive{{{text(node.label)}}}{{%\n{above}}}{{{drawn[node]}}}"
    return drawn[root]


def _rows(premises: Sequence[b.Inference]) -> list[list[b.Inference]]:
    rows: list[list[b.Inference]] = [[]]
    used = 0
    for premise in premises:
        length = len(b.spelled(premise.conclusion)) + GAP
        if rows[-1] and used + length > _COLUMNS:
            rows, used = [*rows, []], 0
        rows[-1].append(premise)
        used += length
    return rows


def _table(header: Sequence[str], rows: list[list[b.Phrase]]) -> str:
    rows = [list(map(b.prose, header)), *rows] if header else rows
    if not rows:
        return ""
    widths = [
        min(_CELL, max(len(b.spelled(cell)) for cell in column)) + 3
        for column in zip(*rows, strict=True)
    ]
    total = max(sum(widths), _COLUMNS - 20)
    columns = "".join(
        f">{{\\raggedright\\arraybackslash}}p{{{0.9 * width / total:.3f}\\linewidth}}"
        for width in widths
    )
    lines = [" & ".join(_folded(phrase(cell)) for cell in row) + " \\\\" for row in rows]
    lines[1:1] = ["\\hline\\endhead"] * bool(header)
    return "\n".join(
        [f"\\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}", *lines, "\\end{longtable}"]
    )
