"""What a display is made of. Results are turned into these, and renderers know only these."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Kind = Literal["prose", "notation", "name", "metavariable", "aside", "quotation"]
Tone = Literal["plain", "good", "bad", "quiet"]

TIE = "\N{NO-BREAK SPACE}"


class Run(NamedTuple):
    """A stretch of text. An `aside` is a part of a rule that its notation leaves out."""

    kind: Kind
    text: str


Phrase = Sequence[Run]


def prose(text: object) -> list[Run]:
    return [Run("prose", str(text))]


def spelled(phrase: Phrase) -> str:
    return "".join(run.text for run in phrase)


@dataclass(eq=False)
class Inference:
    """Premises over a conclusion. Without a `label` it is only a formula, with no line above."""

    conclusion: Phrase
    label: str | None = None
    premises: list["Inference"] = field(default_factory=list)
    folded: list["Inference"] = field(default_factory=list)  # shown on request, if at all
    in_full: str = ""  # the conclusion, if it was shortened

    def nodes(self) -> list["Inference"]:
        """This and the unfolded inferences above it, level by level."""
        found = [self]
        for node in found:
            found += node.premises
        return found


class Line(NamedTuple):
    phrase: Phrase
    tone: Tone = "plain"


class Heading(NamedTuple):
    title: str
    phrase: Phrase = ()


class Verbatim(NamedTuple):
    """Text whose line breaks and columns matter, so that its ASCII form is laid out anew."""

    text: str
    ascii: str


class Proof(NamedTuple):
    root: Inference


class Gallery(NamedTuple):
    """Rules, side by side as far as they fit."""

    rules: Sequence[Inference]


class Table(NamedTuple):
    header: Sequence[str]  # empty for a table without one
    rows: Sequence[Sequence[Line]]


class Step(NamedTuple):
    number: str
    state: Phrase
    rules: str
    tone: Tone = "plain"


class Steps(NamedTuple):
    steps: Sequence[Step]


class Fold(NamedTuple):
    """Detail that is there on request. Print shows it only if it is `essential`."""

    summary: str
    blocks: Sequence["Block"]
    essential: bool = False


class Beside(NamedTuple):
    """Two columns, where there is room for them."""

    left: Sequence["Block"]
    right: Sequence["Block"]


Block = Line | Heading | Verbatim | Proof | Gallery | Table | Steps | Fold | Beside
