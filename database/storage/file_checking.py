"""Verifies the files that cards have, and takes damaged ones from the backups."""

from collections.abc import Iterator

from database import progress
from database.model.attachment import Attachment
from database.storage import file_index, postings
from database.storage.file_contents import Contents, Folder
from database.storage.rows import read_records
from database.storage.store import Store
from database.text import count_of

_MOST_NAMED = 10


def _attached(store: Store) -> Iterator[tuple[str, Attachment]]:
    """Each file with its card's caption. Cards in the trash count."""
    with store.reading() as connection:
        shelves = postings.read_family(connection, postings.SHELF)
        card_ids = shelves.get(postings.WITH_FILES, postings.NONE) | shelves.get(
            postings.TRASH, postings.NONE
        )
        found = [
            (record.caption, file) for record in read_records(connection, card_ids) for file in record.files
        ]
    yield from progress.counted("Checking attached files", found, 5)


def faults(store: Store, contents: Contents) -> list[str]:
    """A linked file is not the catalogue's to answer for."""
    is_sound: dict[str, bool] = {}
    found = []
    for caption, file in _attached(store):
        if file.digest and file.digest not in is_sound:
            is_sound[file.digest] = contents.is_sound(file.digest)
        if file.digest and not is_sound[file.digest]:
            found.append(f"The file “{file.name}” of card {caption} is missing or damaged.")
    if len(found) > _MOST_NAMED:
        found[_MOST_NAMED:] = [
            f"So {'is' if len(found) == _MOST_NAMED + 1 else 'are'} {count_of(len(found) - _MOST_NAMED, 'more file')}."
        ]
    with store.reading() as connection:
        if wrong := file_index.unindexed_pages(connection):
            found.append(f"Pages of attached files that are wrongly indexed: {wrong:,}.")
    return found


def mend(store: Store, contents: Contents, spares: list[Folder]) -> None:
    lacking = list(dict.fromkeys(file.digest for _, file in _attached(store) if file.digest))
    for spare in spares:
        lacking = contents.take_from(spare, lacking, mending=True)
