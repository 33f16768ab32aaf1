"""Tables, migrations, transactions, history, backups, postings and the word index."""
