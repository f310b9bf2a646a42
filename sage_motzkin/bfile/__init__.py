"""Sequences in files."""
