"""Finds cards and puts them in order: by query, by coordination, from the find box and from plain words."""
