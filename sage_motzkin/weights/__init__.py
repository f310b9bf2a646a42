"""Step rules as immutable data."""
