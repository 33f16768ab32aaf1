"""The thesaurus window, and choosing terms."""
