"""Where a descriptor's code is notched on the edge of a paper card."""

from dataclasses import dataclass

from database.model.codes import NOTCHABLE, PRIMARIES, SECONDARIES, read_code

PRIMARY, SECONDARY = "primary", "secondary"
# The outer row of holes has these many positions, and the inner row the rest.
SHALLOW = {PRIMARY: PRIMARIES // 2, SECONDARY: SECONDARIES // 2}


@dataclass(frozen=True, order=True)
class Position:
    """One hole: its number in the primary or the secondary index."""

    index: str
    number: int

    @property
    def deep(self) -> bool:
        return self.number > SHALLOW[self.index]


def positions_of(code: str) -> tuple[Position, ...]:
    """The secondary first, since it sorts out more cards. A code beyond the card has none."""
    if not code or read_code(code) >= NOTCHABLE:
        return ()
    primary, secondary = map(int, code.split("/"))
    return Position(SECONDARY, secondary), Position(PRIMARY, primary)
