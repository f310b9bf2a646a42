"""How many agents does a call center need, and what service do its callers then get?"""

from sage.all import QQ

from sage_motzkin import BirthDeathProcess

CALLS, HANDLED, HUNG_UP = 200, 20, 30  # each hour: arrivals, by one agent, by one who waits
TARGET = QQ((1, 5))  # the chance of having to wait must be below this
PROMPT = QQ((20, 3600))  # 20 seconds, in hours


def center(agents, hung_up):
    """The state is the number of callers, of whom all but `agents` wait."""
    death = f"{HANDLED}*min(k, {agents}) + {hung_up}*max(k - {agents}, 0)"
    return BirthDeathProcess(birth=CALLS, death=death)


def all_busy(law, agents):
    return 1 - sum(law[:agents])


def least_agents(hung_up):
    # If nobody hangs up, fewer agents than this never catch up.
    agents = 1 if hung_up else CALLS // HANDLED + 1
    # A ball is below the target only if that is certain.
    while not all_busy(center(agents, hung_up).stationary_distribution(), agents) < TARGET:
        agents += 1
    return agents


def served_promptly(law, agents, hung_up):
    """
    Return the share of callers who get to an agent within PROMPT.

    A caller's place in the line is a pure death process, in which place 0 is with an agent. At
    place k the line moves up when an agent finishes or one of the k - 1 ahead hangs up. Our
    caller hangs up too, at rate h, and that is the same as a line that moves faster by h, with
    each step survived with the chance (old rate)/(new rate).
    """
    rate = agents * HANDLED
    line = BirthDeathProcess(birth=0, death=f"{rate} + {hung_up}*k")
    share = sum(law[:agents])
    for place, chance in enumerate(law[agents:], start=1):
        stays = QQ((rate, rate + hung_up * place))  # the product of those chances telescopes
        share += chance * stays * line.probability(0, PROMPT, start=place, prec=20)
    return share.add_error(1 - sum(law))  # the states that the list leaves out


def minutes_to_settle(process, law, agents):
    """Return the first minute after opening at which the chance of waiting is within 1% of its limit."""
    limit, minutes = all_busy(law, agents), range(1, 61)
    while True:
        laws = process.distribution([QQ((minute, 60)) for minute in minutes], prec=20)
        for minute, early in zip(minutes, laws):
            if abs(all_busy(early, agents) - limit) < limit / 100:
                return minute
        minutes = range(minutes.stop, minutes.stop + 60)


for title, hung_up in [("Without abandonment", 0), ("With abandonment", HUNG_UP)]:
    agents = least_agents(hung_up)
    process = center(agents, hung_up)
    law = process.stationary_distribution(prec=30)
    busy = agents - sum((agents - k) * chance for k, chance in enumerate(law[:agents]))
    wait = (process.stationary_mean() - busy) / CALLS  # Little's law, for those in the line
    print(f"{title}: {agents} agents")
    print(f"    chance of waiting: {float(all_busy(law, agents)):.4f}")
    print(f"    mean wait: {float(3600 * wait):.2f} seconds")
    print(f"    served within 20 seconds: {float(served_promptly(law, agents, hung_up)):.4f}")
    print(f"    settled {minutes_to_settle(process, law, agents)} minutes after opening empty")
