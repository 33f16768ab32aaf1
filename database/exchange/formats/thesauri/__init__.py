"""Thesaurus files, one module a format."""
