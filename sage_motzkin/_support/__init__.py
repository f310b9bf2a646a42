"""What every part needs and none owns: one job a file."""
