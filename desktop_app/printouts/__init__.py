"""The print dialog and the system printer."""
