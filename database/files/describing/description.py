"""What has been read about an item, before it is a card of any kind."""

from dataclasses import dataclass, field

from database.files.reading.layout import Page
from database.model.machine_reading import Box, Doubt
from database.text import words

_SURE_ENOUGH = 80
_MOST_DOUBTS = 40


@dataclass
class Description:
    """`values` are texts under the names of a publication's fields."""

    values: dict[str, str] = field(default_factory=dict)
    subjects: list[str] = field(default_factory=list)
    page: int = 1
    doubts: list[Doubt] = field(default_factory=list)
    # Only our own cards tell it.
    kind: str = ""

    def put(self, name: str, text: str) -> None:
        if text := text.strip():
            self.values[name] = text

    def note_doubts(self, page: Page, number: int) -> None:
        """The words that OCR was unsure of, as far as they have gone into the description."""
        taken = set(words(" ".join([*self.values.values(), *self.subjects])))
        for word in page.words:
            if (
                word.confidence < _SURE_ENOUGH
                and taken.intersection(words(word.text))
                and len(self.doubts) < _MOST_DOUBTS
            ):
                box = Box(
                    word.left / page.width,
                    word.top / page.height,
                    word.right / page.width,
                    word.bottom / page.height,
                )
                self.doubts.append(Doubt(word.text.strip(".,;:()[]"), number, box))
