"""The compiled engine beside the same stlc rules in miniKanren, SWI-Prolog and Redex."""

from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from measuring import compare, peer, timed
from peers import stlc_kanren

from inference import stlc

Tree = tuple[Any, ...]


def body(nodes: int, scope: tuple[str, ...], rng: Random) -> Tree:
    """A random term of base type, of ``f e e``, ``(λy. e) e`` and variables."""
    if nodes < 5:
        return ("var", rng.choice(scope))
    first = rng.randint(1, nodes - 4)
    if rng.random() < 0.5:
        function = ("app", ("var", "f"), body(first, scope, rng))
    else:
        name = f"y{rng.randrange(10**5)}"
        function = ("lam", name, body(first + 1, (*scope, name), rng))
    return ("app", function, body(nodes - 1 - count_nodes(function), scope, rng))


def count_nodes(tree: Tree) -> int:
    return 1 + sum(count_nodes(part) for part in tree if isinstance(part, tuple))


def program(nodes: int) -> Tree:
    """A seeded term in which no large subterm is repeated, so that no cache can skip work."""
    return ("lam", "f", ("lam", "x", body(nodes, ("x",), Random(0))))


def written(tree: Tree, var: str, lam: str, app: str) -> str:
    if tree[0] == "var":
        return var.format(tree[1])
    if tree[0] == "lam":
        type_ = "(-> o (-> o o))" if tree[1] == "f" else "o"
        return lam.format(tree[1], written(tree[2], var, lam, app), type_)
    return app.format(*(written(part, var, lam, app) for part in tree[1:]))


def nameless(tree: Tree, scope: tuple[str, ...] = ()) -> Tree:
    if tree[0] == "var":
        return ("var", stlc_kanren.numeral(scope.index(tree[1])))
    if tree[0] == "lam":
        return ("lam", nameless(tree[2], (tree[1], *scope)))
    return ("app", nameless(tree[1], scope), nameless(tree[2], scope))


def compare_checking(nodes: int, folder: Path, with_kanren: bool) -> None:
    tree = program(nodes)
    task = f"check {count_nodes(tree):,} nodes"
    term = stlc.parse(written(tree, "{}", "(\\{}. {})", "({} {})"))
    ours = timed(lambda: int(bool(stlc.check(term))), repeats=5)
    if with_kanren:
        compare(task, ours, "miniKanren", timed(lambda: stlc_kanren.check(nameless(tree))))
    file = folder / "term"
    file.write_text(written(tree, "var({})", "lam({},{})", "app({},{})") + ".\n")
    compare(task, ours, "SWI-Prolog", peer("swipl", "stlc.pl", "check", file))
    file.write_text(written(tree, "{}", "(lam {0} {2} {1})", "(app {} {})"))
    compare(task, ours, "Redex", peer("racket", "stlc.rkt", file, repeats=1))


def main() -> None:
    six = timed(lambda: stlc.count(6))
    compare("count size 6", six, "miniKanren", timed(lambda: stlc_kanren.count(6)))
    compare("count size 6", six, "staged kanren", timed(lambda: stlc_kanren.staged_count(6)))
    eight = timed(lambda: stlc.count(8))
    compare("count size 8", eight, "SWI-Prolog", peer("swipl", "stlc.pl", "count", 8))
    with TemporaryDirectory() as folder:
        compare_checking(1_800, Path(folder), with_kanren=True)
        compare_checking(100_000, Path(folder), with_kanren=False)


if __name__ == "__main__":
    main()
