"""What one does to the thesaurus: editing, categories, loading a file, reviewing, and suggesting descriptors."""
