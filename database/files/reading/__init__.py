"""Reads PDFs, pictures and documents. Whatever opens such a file runs in a process of its own: see `isolated`."""
