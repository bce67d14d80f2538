"""Symbols for a terminal: how they are spelled in ASCII, and how wide they are."""

import re
import unicodedata

ASCII = str.maketrans({
    "λ": "\\", "Λ": "/\\", "→": "->", "↦": "->", "⇒": "=>", "⇐": "<==", "⊸": "-o", "⊗": "*",
    "⊕": "+", "×": "&", "∀": "forall ", "∃": "exists ", "μ": "mu ", "⟨": "<", "⟩": ">", "⋊": "><",
    "◁": "<|", "▷": "|>", "•": "next ", "□": "!", "⊤": "Top", "ₐ": "^a", "≤": "<=", "⪯": "<=",
    "⊑": "<=", "≥": ">=", "≠": "/=", "≡": "==", "⊢": "|-", "⊣": "-|", "∈": "in", "∉": "not in",
    "·": ".", "⊞": "++", "⊙": "(.)", "⊔": "|_|", "∪": "U", "∖": "\\", "⇓": "==>", "↝": "~>",
    "↓": "v", "₀": "0", "₁": "1", "₂": "2", "₃": "3", "…": "...",
})  # fmt: skip


def to_ascii(text: str) -> str:
    """The ASCII spelling of program text or of a message."""
    text = re.sub(r"\S(?=-[A-Z])", lambda found: found[0].translate(ASCII).strip(), text)  # ∀-Intro
    return "".join(c if c.isascii() else _spelled(c) for c in text.translate(ASCII))


def _spelled(character: str) -> str:
    if character == "Γ":
        return "G"
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower() if character.islower() else name.split()[-1].title()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"


def columns(text: str) -> int:
    """An accent takes no column of its own, and an ideograph takes two."""
    spacing = (character for character in text if not unicodedata.combining(character))
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in spacing)
