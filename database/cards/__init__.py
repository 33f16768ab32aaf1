"""Card kinds, field types and filing order."""
