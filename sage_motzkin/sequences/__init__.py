"""What is known of a sequence, and the objects that come back when it is asked a question."""
