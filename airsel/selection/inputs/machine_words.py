"""Infers a machine's traits, such as hoisting, from the words of its name, whatever its service factor row."""

from collections.abc import Set

# Each rule is a trait and some groups of words. A name gets the trait if it has a word from every group.
# The words are written without a final s ("ferri" for Ferris), because a name's words are made singular first.
_RULES = (
    ("fail_safe", ("ride amusement coaster ferri carousel escalator funicular ropeway chairlift",)),
    ("fail_safe", ("turbine windmill calender calendar",)),
    ("fail_safe", ("rubber", "mill")),
    ("fail_safe", ("conveyor belt", "incline inclined decline downhill uphill slope sloped sloping")),
    ("hoisting", ("hoist hoisting davit derrick gondola luffing manlift dumbwaiter",)),
    ("has_cage", ("lift elevator cage skip",)),
    ("has_cage", ("mining", "hoist winder")),
)
_GROUPS = [(trait, [frozenset(group.split()) for group in groups]) for trait, groups in _RULES]
# The drives of a crane that move its load sideways.
LEVEL_DRIVES = frozenset({"travel", "trolley", "crab", "traverse", "slew", "slewing", "swing"})
_LIFTS = frozenset({"hoist", "hoisting", "winch", "luffing"})


def with_word_traits(traits: frozenset[str], words: Set[str]) -> frozenset[str]:
    """Return the traits that the table gives a machine, corrected by the words of its name.

    >>> sorted(with_word_traits(frozenset({"hoisting"}), {"crane", "trolley"}))
    ['fail_safe']
    """
    traits |= {trait for trait, groups in _GROUPS if all(group & words for group in groups)}
    if "hoisting" in traits and LEVEL_DRIVES & words and not _LIFTS & words:
        return not_hoisting(traits)
    return traits


def not_hoisting(traits: frozenset[str]) -> frozenset[str]:
    """Return the traits of a hoisting machine's drive that lifts nothing. Its brake must still be fail-safe."""
    return traits - {"hoisting", "has_cage"} | {"fail_safe"}
