"""One set of rules, run in three directions and then against itself."""

from inference import display, modes, stlc


def heading(text: str) -> None:
    print(f"\n== {text}\n")


heading("Forwards: check a program, and see why")
print(display.text(stlc.check(r"\f. \x. f x").derivation))
print()
print(modes.check(r"\x. (x, reuse x with ())"))

heading("Sideways: infer the modes")
pair = r"\x. (x, x)"
print(f"{pair} : {next(modes.typings(pair))}")
print(f"which stands for {len(list(modes.typings(pair, ground=True)))} ground typings; a best one:")
print(modes.infer(pair))

heading("Backwards: synthesise a program from its type")
for calculus, type_ in (
    (stlc, "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c"),
    (modes, "'a * 'b @ once -> 'b * 'a @ once"),
):
    print(f"{type_}\n    {next(calculus.synthesize(type_))}")

heading("A counterexample: the mode rules as they were first written are unsound")
print(display.text(modes.variant("as-written").refute(seed=1)))
