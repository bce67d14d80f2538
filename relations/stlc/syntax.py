"""Terms and types of the simply typed λ-calculus, with no annotations."""

from ..core import Names, Sort

name = Names()
term = Sort("term", letter="e", program=True)
type_ = Sort("type", letter="T")

Variable = term.variables("Variable", name)
Lam = term.form("Lam", "λ{x}. {e}", level=0, binds={"x": "e"}, x=name, e=term)
App = term.form("App", "{e1} {e2}", level=10, assoc="left", e1=term, e2=term)

TypeVariable = type_.variables("TypeVariable", Names("type variable", "'a 'b 'c 'd 'e 'f"))
Arrow = type_.form("Arrow", "{A} → {B}", level=1, assoc="right", A=type_, B=type_)
