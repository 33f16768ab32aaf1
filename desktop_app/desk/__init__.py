"""The open catalogue as every feature sees it: its signals, its background work, and Undo."""
