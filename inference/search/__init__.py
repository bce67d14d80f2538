"""Random programs and counterexamples, from the rules alone. It names no calculus."""
