"""The table of cards, one card's details, and the card editor."""
