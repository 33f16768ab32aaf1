"""Puts a backup in a catalogue's place, keeping what it replaces."""

import datetime
import tempfile
import uuid
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from sqlalchemy import Connection, delete, func, select, update

from database.errors import CatalogueError
from database.storage import schema, tables
from database.storage.backend import Location, backend_for, is_url
from database.storage.backups import Backups
from database.storage.bulk import upsert
from database.storage.checking import file_faults
from database.storage.copying import copy_rows, copy_to, snapshot
from database.storage.reindexing import reindex
from database.storage.rows import read_terms, term_row
from database.storage.sqlite import Damaged, companions
from database.storage.store import Store
from database.thesaurus.term import RETIRED, Term
from database.thesaurus.vocabulary import Vocabulary


def restore(backup: Path, location: Location, password: str | None = None) -> Path | None:
    """Returns where the replaced catalogue was kept, if there was one."""
    if not is_url(location) and Path(location).exists() and backup.exists() and backup.samefile(location):
        raise CatalogueError("The backup and the catalogue are the same file.")
    with tempfile.TemporaryDirectory() as scratch:
        # Work from a copy, so that the backup itself is never upgraded or touched.
        copy = Path(scratch, "backup.notchcard")
        with closing(Store(backend_for(backup, read_only=True))) as original:
            schema.known_format(original)
            if file_faults(original):
                raise CatalogueError(f"{backup.name} is damaged itself. Choose an earlier backup.")
            snapshot(original, copy)
        with closing(Store(backend_for(copy))) as source:
            schema.bring_up_to_date(source, lambda: None)
            return _put_in_place(source, location, password)


def _put_in_place(source: Store, location: Location, password: str | None) -> Path | None:
    if not is_url(location) and not Path(location).exists():
        copy_to(source, location)
        return None
    with closing(Store(backend_for(location, password=password))) as target:
        target.require_writable()
        path = target.backend.path
        if path is None:
            with target.reading() as connection:
                empty = not connection.exec_driver_sql("SELECT to_regclass('earlier_states')").scalar()
            if empty:
                copy_to(source, location, password)
                return None
            return _overwrite(source, target)
        try:
            schema.known_format(target)
            if not file_faults(target):
                return _overwrite(source, target)
        except Damaged:
            pass
    return _replace_damaged(source, path)


def _overwrite(source: Store, target: Store) -> Path:
    """Inside one transaction, so other desks carry on and a crash leaves the old catalogue whole."""
    backups = Backups(target)
    schema.bring_up_to_date(target, lambda: backups.make("before upgrade"))
    with source.reading() as reading, target.writing() as writing:
        kept = backups.make("replaced by restore")
        state = select(
            tables.catalogue.c.identity, tables.catalogue.c.revision, tables.catalogue.c.last_card_id
        )
        identity, revision, last_card_id = writing.execute(state).one()
        restored = reading.execute(state).one()
        coded = [term for term in read_terms(writing) if term.code is not None]
        for table in reversed(tables.metadata.sorted_tables):
            # Other desks queue on the catalogue's one row, so that row has to stay.
            if table is not tables.catalogue:
                writing.execute(delete(table))
        copy_rows(reading, writing, leave=tables.catalogue.name)
        # Neither number goes back, so that a card still open at another desk is not taken for a new one.
        writing.execute(
            update(tables.catalogue).values(
                identity=restored.identity,
                revision=max(revision, restored.revision) + 1,
                last_card_id=max(last_card_id, restored.last_card_id),
            )
        )
        if identity == restored.identity:
            _keep_codes_crossed_off(writing, coded)
        reindex(writing)
    return kept


def _keep_codes_crossed_off(connection: Connection, coded: list[Term]) -> None:
    """Codes handed out after the backup may be on printed cards, so they do not become free."""
    vocabulary = Vocabulary(read_terms(connection))
    revision = connection.execute(select(func.max(tables.catalogue.c.revision))).scalar_one()
    rows = []
    for old in coded:
        if old.code is not None and not vocabulary.coded(old.code):
            same = vocabulary.named(old.name)
            if same is None or same.code is not None:
                same = Term(vocabulary.last_id + 1, old.name, RETIRED)
            vocabulary.put(replace(same, code=old.code))
            rows.append(term_row(vocabulary[same.id], revision))
    upsert(connection, tables.terms, rows)


def _replace_damaged(source: Store, path: Path) -> Path:
    fresh = path.with_name(f".{uuid.uuid4().hex}.part")
    kept = path.with_name(
        f"{path.stem} (damaged, {datetime.datetime.now():%Y-%m-%d %H.%M.%S.%f}){path.suffix}"
    )
    copy_to(source, fresh)
    try:
        for old, new in zip([path, *companions(path)], [kept, *companions(kept)], strict=True):
            if old.exists():
                old.replace(new)
        fresh.replace(path)
    except OSError as error:
        fresh.unlink(missing_ok=True)
        raise CatalogueError(
            f"Cannot replace {path}: {error.strerror}. Close it at every desk first."
        ) from error
    return kept
