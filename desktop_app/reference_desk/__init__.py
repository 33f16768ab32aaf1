"""Requests, loans and the overview."""
