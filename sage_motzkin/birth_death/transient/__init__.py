"""The law at a given time, in certified balls."""
