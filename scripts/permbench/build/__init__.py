"""Turns sources and a compiler into benchmark programs."""
