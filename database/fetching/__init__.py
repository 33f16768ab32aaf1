"""Fetches the record for an ISBN or a DOI from an outside catalogue, when asked."""
