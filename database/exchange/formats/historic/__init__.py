"""The file formats of the papers of 1968 to 1974."""
