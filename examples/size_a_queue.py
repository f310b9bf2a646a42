"""How many agents keep the chance of waiting below 20% all day, in an Erlang-A call center?"""

from itertools import count

from sage.all import QQ

from sage_motzkin import BirthDeathProcess

CALLS, HANDLED, HUNG_UP = 100, 12, 20  # each hour: arrivals, by one agent, by one who waits
HOURS = [QQ((1, 4)), 1, 8]


def center(agents):
    return BirthDeathProcess(
        birth=CALLS, death=lambda k: HANDLED * min(k, agents) + HUNG_UP * max(k - agents, 0)
    )


for agents in count(CALLS // HANDLED):
    waiting = [1 - sum(law[:agents]) for law in center(agents).distribution(HOURS, prec=30)]
    print(f"{agents} agents:", ", ".join(f"{float(chance):.4f}" for chance in waiting))
    if all(chance < QQ((1, 5)) for chance in waiting):  # balls compare only if it is certain
        print(f"{agents} agents are enough")
        break
