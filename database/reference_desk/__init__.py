"""What the reference desk remembers: requests, saved searches and loans."""
