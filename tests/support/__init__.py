"""What the tests share: a PostgreSQL cluster, ways to read PDFs, and a hand on the keyboard."""
