"""Reads a news article: its sentences, the names in it, and what it is about."""
