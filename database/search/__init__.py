"""The query tree, its parser, and the indexes that answer it."""
