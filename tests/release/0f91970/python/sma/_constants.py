"""The names and rules of each law's constants, as the library has them."""

from dataclasses import dataclass

from ._library import Law, library


@dataclass(frozen=True)
class Constant:
    """One position in PROPS."""

    name: str
    rule: str
    """What it must be, as in "positive"."""
    required: bool


def constants(law: Law) -> list[Constant]:
    """The named constants of a law, in PROPS order."""
    law = Law(law)
    found: list[Constant] = []
    while name := library.sma_prop_name(law, position := len(found) + 1):
        rule = library.sma_prop_rule(law, position).decode()
        found.append(Constant(name.decode(), rule, position <= library.sma_props_required(law)))
    return found
