"""Values that touch no file and no database: cards, kinds, fields, terms, codes, queries."""
