"""How results show themselves: in a terminal, in a notebook, and on paper."""


class Displayed:
    """A result that displays itself."""
