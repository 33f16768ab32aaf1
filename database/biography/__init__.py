"""Finding the reference work in which to look for a person, after LOOKUP (1974)."""
