"""Building blocks that every window uses."""
