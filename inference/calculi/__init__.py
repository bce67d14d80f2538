"""The built-in calculi: each is a grammar, and a few printing habits, over its relations."""
