"""What one does to cards: saving, numbering, batch edits, duplicates, own fields and the print queue."""
