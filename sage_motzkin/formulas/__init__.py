"""One weight as a function of the height: its notation, its normal form and its zeros."""
