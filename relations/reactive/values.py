"""Values, and what an environment binds a variable to."""

from ..core import (
    INT,
    SCOPE,
    TEXT,
    Bind,
    Cons,
    Empty,
    Judgement,
    ListOf,
    Nil,
    Sort,
    derive,
    lookup,
    metavariables,
)
from ..toolkit.inspection import free_in
from .syntax import Unit, name, pattern, term

value = Sort("value", letter="v", opaque=True)
values = ListOf(value)

pointer = Sort("pointer", letter="ℓ")
Pointer = pointer.form("Pointer", "@{t}.{n}", t=INT, n=INT)
"""The `n`th thunk of tick `t`."""

Constant = value.form("Constant", "{e}", e=term)
TupleValue = value.form("TupleValue", "({vs:*, })", vs=values)
Tagged = value.form("Tagged", "{C} {v:9}", level=7, C=TEXT, v=value)
Closure = value.form("Closure", "<fun>", E=SCOPE, p=pattern, e=term)
Looping = value.form("Looping", "<fun>", E=SCOPE, x=name, p=pattern, e=term)
Delayed = value.form("Delayed", "•{l}", level=7, l=pointer)
StreamValue = value.form("StreamValue", "{v:2} :: {l}", level=1, v=value, l=pointer)
Suspension = value.form("Suspension", "<stable>", E=SCOPE, e=term)
Command = value.form("Command", "<gui>", E=SCOPE, e=term)
Embedded = value.form("Embedded", "F {v:9}", level=7, v=value)

Handle = value.form("Handle", "widget {node}", level=7, node=INT, serial=INT)
FrameValue = value.form("FrameValue", "frame {node}", level=7, node=INT, serial=INT)
"""Each handle and frame has a serial number, and can be spent once."""

Function = value.form("Function", "{x}", x=TEXT)
Action = value.form("Action", "{x}", x=TEXT, argument=TEXT)
Operation = value.form("Operation", "run {x}", level=8, x=TEXT, argument=TEXT)
"""A builtin is a `Function`, or an `Action` of type G, which runs to a widget or an `Operation`."""

UNIT = Constant(Unit)

binding = Sort("binding", opaque=True)
Holds = binding.form("Holds", "{v}", v=value)
Awaits = binding.form("Awaits", "at tick {t}", t=INT, v=value)
"""`v` is an unknown until tick `t` fills it."""
Afresh = binding.form("Afresh", "!{e:9}", E=SCOPE, e=term)
Unfolds = binding.form("Unfolds", "μ{x}. {e}", E=SCOPE, x=name, e=term)
UNDEFINED = binding.constant("Undefined", "assumed")

captured = Judgement("captured", "{E} on {e} is {E1}", routine=True, E=SCOPE, e=term, E1=SCOPE)
"""What outlives a tick keeps only its free variables, or old ticks would hang on by the rest."""
restricted = Judgement(
    "restricted", "{E} on {xs} is {E1}", routine=True, E=SCOPE, xs=ListOf(name), E1=SCOPE
)

_free_variables = free_in("free_variables", name)

E, E1, b, e, x, xs = metavariables("E E1 b e x xs")

derive("Capture", captured(E, e, E1), _free_variables(e, xs), restricted(E, xs, E1))
restricted.fact("Keep-None", E, Nil, Empty)
derive("Keep", restricted(E, Cons(x, xs), Bind(E1, x, b)), lookup(E, x, b), restricted(E, xs, E1))
