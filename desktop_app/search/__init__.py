"""The reference desk's search dialog."""
