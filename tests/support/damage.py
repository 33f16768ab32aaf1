"""Damages a closed catalogue's file as a failing disk would."""

import sqlite3
from contextlib import closing


def spoil_a_page(path):
    with closing(sqlite3.connect(path)) as connection:
        ((page,),) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'cards_by_title'")
    with path.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 200)


def garble_a_card(path):
    """The pages still hang together, so SQLite's own check passes."""
    content = path.read_bytes()
    assert b'{"fields":{' in content
    path.write_bytes(content.replace(b'{"fields":{', b"\x00" * 11, 1))
