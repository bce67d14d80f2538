"""Text as LaTeX that pdflatex takes, with nothing but amsmath and amssymb."""

import re
import unicodedata

from .blocks import Phrase, Run
from .formulas import GREEK

_SYMBOLS = """
    →:to ←:leftarrow ↦:mapsto ⇒:Rightarrow ⇐:Leftarrow ⇓:Downarrow ⇑:Uparrow ↓:downarrow ↑:uparrow
    ↝:rightsquigarrow ⇝:rightsquigarrow ⟶:longrightarrow ↔:leftrightarrow ⊸:multimap ⊗:otimes
    ⊕:oplus ×:times ⊞:boxplus ⊙:odot ⋊:rtimes ⋉:ltimes ◁:lhd ▷:rhd •:bullet ∘:circ ·:cdot □:Box
    ◇:Diamond ⊤:top ⊥:bot ∀:forall ∃:exists ¬:neg ∧:wedge ∨:vee ⟨:langle ⟩:rangle ≤:leq ≥:geq
    ⪯:preceq ≼:preceq ≺:prec ⊑:sqsubseteq ⊒:sqsupseteq ⊆:subseteq ⊇:supseteq ⊂:subset ≠:neq ≡:equiv
    ≈:approx ∼:sim ⊢:vdash ⊣:dashv ⊨:vDash ∈:in ∉:notin ∋:ni ⊔:sqcup ⊓:sqcap ∪:cup ∩:cap ⊎:uplus
    ∖:setminus ∅:emptyset ∞:infty …:ldots ⋯:cdots †:dagger ★:star ⋆:star ℓ:ell ✓:checkmark ✗:times
    ⌊:lfloor ⌋:rfloor ⌈:lceil ⌉:rceil ∥:parallel ‖:| \\:backslash {:{ }:} #:# $:$ %:% &:& _:_
    ⊟:boxminus ⊠:boxtimes ⊖:ominus ⇔:Leftrightarrow ⇀:rightharpoonup ↪:hookrightarrow ⊏:sqsubset
    ⪰:succeq ≻:succ ≅:cong ⊃:supset ⊈:nsubseteq ⊬:nvdash ⊲:lhd ⊳:rhd ○:bigcirc ◯:bigcirc ⋄:diamond
    ▹:triangleright ◃:triangleleft ±:pm ÷:div ∂:partial ∇:nabla ♯:sharp ♭:flat ϱ:varrho ϕ:phi
"""
_COMMANDS = {greek: name for name, greek in GREEK.items()}
_COMMANDS |= {pair[0]: pair[2:] for pair in _SYMBOLS.split()}
_MATH = {character: f"\\{name}" + " " * name.isalpha() for character, name in _COMMANDS.items()}
_MATH |= {"′": "{}'", "'": r"\text{\textquotesingle}", "−": "-", "`": r"\text{\`{}}"}
_MATH |= {"^": r"\text{\^{}}", "~": r"\sim ", '"': r"\text{\ttfamily\char34}"}
_MATH |= {"⟦": r"[\![", "⟧": r"]\!]"}

_TOKEN = re.compile(r"[A-Za-z][A-Za-z0-9]*|[₀-₉ₐ]+|\s+|.", re.DOTALL)


def phrase(runs: Phrase) -> str:
    """For text mode. A line may break at any space."""
    return "".join(text(run.text) if run.kind == "prose" else _math(run) for run in runs).replace(
        "$$", ""
    )


def _math(run: Run) -> str:
    """Spacing is the notation's own, so every symbol is braced to an ordinary one."""
    font = "mathsf" if run.kind in ("notation", "aside") else "mathit"
    parts = []
    for token in _TOKEN.findall(run.text):
        if token.isspace():
            parts.append(r"\ " * min(len(token), 3) + r"\allowbreak ")
        elif token[0].isascii() and token[0].isalpha():
            parts.append(f"\\{font}{{{token}}}")
        else:
            parts.append(_symbol(token))
    return f"${''.join(parts)}{{}}$" if parts else ""


def _symbol(token: str) -> str:
    if token[0] in "₀₁₂₃₄₅₆₇₈₉ₐ":
        return f"{{}}_{{{unicodedata.normalize('NFKC', token)}}}"
    if unicodedata.decomposition(token).startswith(("<super>", "<sub>")):
        script = "^" if "<super>" in unicodedata.decomposition(token) else "_"
        return f"{{}}{script}{{{''.join(map(_symbol, unicodedata.normalize('NFKC', token)))}}}"
    if token in _MATH:
        return f"{{{_MATH[token]}}}"
    if token.isascii() and token.isprintable():
        return f"{{{token}}}"
    if token.isalpha() and token <= "ÿ" and unicodedata.decomposition(token)[:1] == "0":
        return f"\\text{{{token}}}"
    return f"\\text{{\\scriptsize U+{ord(token):04X}}}"


def text(words: str, spaces: str = " ") -> str:
    """Words for text mode."""
    parts = []
    for token in _TOKEN.findall(words):
        if token.isspace():
            parts.append(spaces * len(token))
        elif token.isascii() and (token.isalnum() or token in ".,:;!?()/+=@"):
            parts.append(token)
        elif token in "-[]*'":
            parts.append(f"{{{token}}}")
        else:
            parts.append(f"\\ensuremath{{{_symbol(token)}}}")
    return "".join(parts)
