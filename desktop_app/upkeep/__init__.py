"""Work on many cards: batch edits, duplicates, added fields and code lists."""
