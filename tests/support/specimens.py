"""One card of each kind, for printing."""

import io

from database import Card

_CARDS = (
    Card(
        number="65-114", date="1965-03-04", title="Ceramic diodes", descriptors=("diodes", "ceramics"),
        fields={"agency": "Navy", "authors": ["Doe, Jane"], "abstract": "A short abstract.", "own:Contract": "N-12"},
    ),
    Card(
        kind="film", number="70-0012", date="1962", title="A pond", descriptors=("ponds",),
        fields={
            "producer": "Film Associates", "medium": "Motion picture film", "storage": "16 mm, 2 reels", "length": 14,
            "colour": "Colour", "level": "PIJ",
        },
    ),
    Card(
        kind="biography", number="920.073 Joh", date="1964", title="The lives of engineers",
        fields={"authors": ["Johnson, Allen"], "publisher": "Scribner", "years_covered": "-1940"},
    ),
    Card(
        kind="clipping", number="12", date="1968-03-04", title="Bridge voted; Tolls to rise",
        fields={
            "newspaper": ["Boston Globe"], "authors": ["Roe, Richard (columnist)"], "page": "12",
            "synopsis": "The council voted.",
        },
    ),
    Card(
        kind="publication", number="44", date="1966-11", title="Flow in 5 µm tubes", descriptors=("ceramics",),
        fields={
            "authors": ["Doe, Jane", "Roe, Richard"], "container": "Journal of Flow", "volume": "27", "issue": "6",
            "pages": "464-469",
        },
    ),
)  # fmt: skip
SPECIMENS = {card.kind: card for card in _CARDS}


def printed(write, cards, **options):
    write(cards, buffer := io.BytesIO(), **options)
    return buffer
