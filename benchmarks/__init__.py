"""Benchmarks beside peers; run them with ``make bench``."""
