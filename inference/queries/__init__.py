"""The questions that a calculus answers, each by running its rules."""
