"""The questions that every sequence object answers, and the two kinds of fraction that users hold."""
