"""The normal form of a weight, and what it decides: equality, zeros, poles and signs."""
