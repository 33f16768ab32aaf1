"""What the reference desk keeps: requests, saved searches and loans, and an overview in figures."""
