"""From the first terms of A080635 to its formulas, a path model and a b-file."""

from sage_motzkin import WeightedMotzkinPaths, read_sequence, recognize, write_bfile

terms = [1, 1, 1, 3, 9, 39, 189, 1107, 7281, 54351, 448821, 4085883]
match = recognize(terms)[0]
print(match.summary())

print(match)
print(WeightedMotzkinPaths(match.weights).jacobi_fraction().family())

write_bfile("b080635.txt", match.terms(401))
print(
    "Wrote b080635.txt, whose last term has", read_sequence("b080635.txt")[-1].ndigits(), "digits"
)
