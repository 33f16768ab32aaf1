"""MARC 21: three ways to write a record down, and one way between records and cards."""
