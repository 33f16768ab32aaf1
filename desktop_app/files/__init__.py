"""Files on cards: attaching, listing and viewing them."""
