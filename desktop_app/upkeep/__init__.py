"""Work on many cards: batch edits, duplicates, own fields and code lists."""
