"""Sends a calculus to another process, and its terms back, without losing what is what.

Constructors and judgements are known by their identity. One that an importable module declares
travels as its name. One from the caller's own script travels whole, and comes back as its number.
"""

from io import BytesIO
from pickle import Unpickler
from typing import Any

from cloudpickle import Pickler
from unification import Var as LogicVariable

from relations.core import Term
from relations.core.ruleset import Ruleset
from relations.core.sorts import TUPLE, Constructor, tuple_form

from .addresses import DECLARATIONS, Address, addresses, at_address


class _Writer(Pickler):
    def __init__(self, known: dict[int, Address], numbered: list[Any]) -> None:
        self.file = BytesIO()
        super().__init__(self.file)
        self.addresses = known
        self.numbers = {id(declaration): n for n, declaration in enumerate(numbered)}
        self.whole: list[Any] = []

    def persistent_id(self, value: Any) -> int | None:
        return self.numbers.get(id(value))

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self.addresses:
            return at_address, self.addresses[id(value)]
        if type(value) is Constructor and value.sort is TUPLE:
            return tuple_form, (len(value.fields),)
        if type(value) is LogicVariable:
            return LogicVariable, (value.token,)
        if isinstance(value, Term):  # without its cached hash, which is of this process
            return type(value), (tuple(value),)
        if type(value) is Ruleset:  # without its compiled code
            return Ruleset, (value.overrides,)
        if issubclass(type(value), DECLARATIONS):
            self.whole.append(value)
        return super().reducer_override(value)


class Shipment:
    """One end of an exchange. `pack` at home, `unpack` abroad, and then `dumps` and `loads`."""

    def __init__(self, contents: Any, declarations: list[Any], payload: bytes) -> None:
        self.contents, self.payload = contents, payload
        self._declarations = declarations
        self._addresses = addresses()

    @classmethod
    def pack(cls, contents: Any) -> "Shipment":
        writer = _Writer(addresses(), [])
        writer.dump(contents)
        declarations = list(writer.whole)
        writer.dump(declarations)
        return cls(contents, declarations, writer.file.getvalue())

    @classmethod
    def unpack(cls, payload: bytes) -> "Shipment":
        reader = Unpickler(BytesIO(payload))
        return cls(reader.load(), reader.load(), payload)

    def dumps(self, value: Any) -> bytes:
        writer = _Writer(self._addresses, self._declarations)
        writer.dump(value)
        return writer.file.getvalue()

    def loads(self, data: bytes) -> Any:
        declarations = self._declarations

        class Reader(Unpickler):
            def persistent_load(self, number: int) -> Any:
                return declarations[number]

        return Reader(BytesIO(data)).load()
