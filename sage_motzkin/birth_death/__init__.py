"""Birth-death processes, with certified transient probabilities."""
