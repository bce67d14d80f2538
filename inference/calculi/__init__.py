"""The built-in calculi, each a thin wrapper over its relations.

One with a syntax of its own is a package: its grammar, what `reading` builds from that, and the
habits of `printing` that put the sugar back.
"""
