"""Searches on many cores or many machines."""
