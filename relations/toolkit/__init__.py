"""Constraints that some calculi need beyond the core. Like the core, they name no calculus."""
