"""Descriptors, the code list and relations."""
