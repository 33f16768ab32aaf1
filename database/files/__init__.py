"""Files on cards: attaching them, reading their text, and drafting cards from them."""
