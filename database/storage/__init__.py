"""Tables, migrations, transactions, history and backups."""
