"""The import and export windows."""
