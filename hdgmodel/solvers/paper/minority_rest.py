"""The coin-change table of `minority`: it cuts the majority outside the groups into coalitions of allowed sizes."""

from collections import Counter

import numpy as np

from hdgmodel.model.points import Array

UNREACHABLE = 2**60


def cut_into_sizes(agents: int, is_allowed: Array, slots: int, large_slots: int) -> Counter[int] | None:
    """Returns how many coalitions of each size seat exactly these agents, or None if no numbers do.

    Args:
        agents: How many are to be seated.
        is_allowed: By size, whether coalitions may have it.
        slots: The most coalitions.
        large_slots: The most coalitions of two agents or more.
    """
    sizes = np.flatnonzero(is_allowed[: agents + 1])
    large_slots = min(slots, large_slots)
    if agents > slots + large_slots * (int(sizes.max(initial=1)) - 1):
        return None
    most_lone = min(agents, slots) if 1 in sizes else 0
    if agents == most_lone:
        return Counter({1: agents} if agents else {})

    # The coins are the sizes above 1. Those near an even split come first, since a few of them are often enough.
    coins = sizes[sizes > 1]
    coins = coins[np.argsort(abs(coins - agents // max(1, large_slots)), kind="stable")].tolist()
    lone = np.arange(most_lone + 1)
    fewest = np.full(agents + 1, UNREACHABLE)  # by amount, the fewest coins that make it
    fewest[0] = 0
    for coin in coins:
        _add_coin(fewest, coin)
        fits = fewest[agents - lone] <= np.minimum(large_slots, slots - lone)
        if fits.any():
            singles = int(fits.argmax())
            return _change(fewest, coins, agents - singles) + Counter({1: singles})
    return None


def _add_coin(fewest: Array, coin: int) -> None:
    """Allows any number of the coin, as bundles of 1, 2, 4, … of them."""
    bundle = 1
    while (worth := bundle * coin) < len(fewest):
        np.minimum(fewest[worth:], fewest[:-worth] + bundle, out=fewest[worth:])
        bundle *= 2


def _change(fewest: Array, coins: list[int], amount: int) -> Counter[int]:
    """Reads the coins for an amount back from the table, in the order in which they were added."""
    change: Counter[int] = Counter()
    for coin in coins:
        # The table falls by one with each coin that belongs to a best change.
        along = fewest[amount::-coin]
        taken = int(np.flatnonzero(along + np.arange(len(along)) == along[0])[-1])
        change[coin] = taken
        amount -= taken * coin
        if not amount:
            break
    return change
