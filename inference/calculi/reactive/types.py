"""Reading the types of AdjS. A phrase such as `next stream num` is a row of words, grouped here."""

from collections.abc import Callable
from typing import Any

from relations.core import Term
from relations.core.sorts import Constructor
from relations.reactive import types as t

from ...syntax.parsing import Malformed, refusal
from ...syntax.rewriting import between

_CONSTANTS = {
    "bool": t.Bool, "num": t.Num, "string": t.String, "unit": t.UnitType, "I": t.One,
    "Window": t.WINDOW, "_": t.INFERRED,
}  # fmt: skip
_PREFIXES = {
    "next": t.Later, "!": t.Pure, "stream": t.Stream, "S": t.Stream, "G": t.Gui, "F": t.Free,
    "dom": t.Dom, "frame": t.Frame, "svg": t.Svg,
}  # fmt: skip
TYPE_WORDS = frozenset(_CONSTANTS | _PREFIXES)


def _type_word(word: str) -> Term:
    if word[0].isupper() and word.isascii() and word not in TYPE_WORDS:
        raise Malformed(f"`{word}` is not a type: the name of a type starts with a small letter")
    return _CONSTANTS.get(word, t.TypeVariable(word))


def type_name(word: str) -> str:
    if word in TYPE_WORDS:
        raise Malformed(f"`{word}` is built in, so it cannot be the name of another type")
    return word


def _type_phrase(*words: Term) -> Term:
    def is_prefix(word: Term) -> bool:
        return word[0] is t.TypeVariable and word[1] in _PREFIXES

    if is_prefix(words[-1]):
        raise refusal(f"`{words[-1][1]}` needs a type after it", words[-1])
    start = next(i for i, word in enumerate(words) if not is_prefix(word))
    head, arguments = words[start], list[Term]()
    for word in words[:start:-1]:
        if is_prefix(word):
            arguments[-1] = between(word, arguments[-1], _PREFIXES[word[1]](arguments[-1]))
        else:
            arguments.append(word)
    if arguments and head[0] is not t.TypeVariable:
        raise refusal(f"`{head}` takes no arguments", arguments[-1])
    phrase = between(head, words[-1], t.Applied(head[1], arguments[::-1])) if arguments else head
    for word in reversed(words[:start]):
        phrase = between(word, phrase, _PREFIXES[word[1]](phrase))
    return phrase


def _quantified(form: Constructor) -> Callable[..., Term]:
    def build(*parts: Any) -> Term:
        *binders, body = parts
        for a, kind in reversed(binders):
            body = form(a, kind, body)
        return body

    return build


def _kind(word: str) -> Term:
    if word != "lin":
        raise Malformed(f"`{word}` is not a kind; the kinds are int and lin")
    return t.LINEAR


def _word(word: str) -> Callable[[], Term]:
    return lambda: t.TypeVariable(word)


TYPE_ACTIONS: dict[str, Callable[..., Any]] = {
    "product_type": lambda *factors: t.Product(list(factors)),
    "tensor_type": lambda *parts: t.Tensor([part for part in parts if isinstance(part, Term)]),
    "type_phrase": _type_phrase,
    "type_variable": _type_word,
    "gui_word": _word("G"),
    "free_word": _word("F"),
    "next_word": _word("next"),
    "pure_word": _word("!"),
    "forall": _quantified(t.Forall),
    "exists": _quantified(t.Exists),
    "type_binder": lambda a, kind=t.UNSTATED: (type_name(a), kind),
    "kind": _kind,
}
