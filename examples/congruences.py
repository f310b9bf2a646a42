"""Scan the set partitions with c colors of blocks for their periods, and for Touchard's congruence."""

from sage_motzkin import AffineWeights, WeightedMotzkinPaths, sweep

PRIMES, FAR = (3, 5, 7), 10**18


def examine(rule):
    M = WeightedMotzkinPaths(rule)
    colors, report = rule.level(0), []
    for p in PRIMES:
        a, b, c = (M.total_weight(FAR + i, modulus=p) for i in (0, 1, p))
        report.append(f"mod {p}: period {M.period(p)}{'' if c == b + colors * a else ', FAILS'}")
    return "; ".join(report)


rules = [AffineWeights(up="k + 1", level=f"k + {c}", down=c) for c in range(1, 7)]
print("Is W(n + p) = W(n + 1) + c W(n) modulo p at n = 10^18?")
for c, report in enumerate(sweep(examine, rules), start=1):
    print(f"c = {c}: {report}")
