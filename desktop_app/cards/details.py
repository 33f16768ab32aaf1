"""One card beside the table: its picture, its descriptors and its other fields."""

from html import escape
from pathlib import Path

from PySide6.QtCore import QFileInfo, QTimer, QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFrame, QTextBrowser, QWidget

from database import Card
from database.model.fields import Link
from database.model.kinds import COMMON, KINDS
from desktop_app.cards.picture import CardPicture
from desktop_app.desk.desk import Desk
from desktop_app.widgets import look, messages

# Anything else could be a program, so its folder is shown instead.
_DOCUMENTS = {
    ".pdf", ".txt", ".rtf", ".doc", ".docx", ".odt", ".xlsx", ".ods", ".png", ".jpg", ".jpeg", ".tif",
    ".tiff", ".mp3", ".mp4", ".mov", ".wav",
}  # fmt: skip


class CardDetails(QWidget):
    descriptor_chosen = Signal(str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.card: Card | None = None
        self.picture, self.text = CardPicture(), QTextBrowser(openLinks=False)
        self.text.setAccessibleName("Details of the card")
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.viewport().setAutoFillBackground(False)
        self.text.anchorClicked.connect(self._follow)
        self.setLayout(look.column(self.picture, self.text, stretch=self.text))
        # Holding an arrow key down should not typeset every card on the way.
        self._pause = QTimer(self, singleShot=True, interval=30)
        self._pause.timeout.connect(self._show)
        desk.changed.connect(self._pause.start)

    def show_card(self, card: Card | None) -> None:
        if card != self.card:
            self.card = card
            self._pause.start()

    def _show(self) -> None:
        self.picture.setVisible(self.card is not None)
        self.text.setHtml(self._html(self.card) if self.card else "")
        if self.card:
            self.picture.show_card(self.card)

    def _html(self, card: Card) -> str:
        soft, link, kind = look.soft_colour().name(), look.link_colour().name(), KINDS[card.kind]
        descriptors = [
            f'<a href="descriptor:{place}" style="text-decoration:none; color:{link}">{_unbroken(name)}</a>'
            f'&nbsp;<span style="color:{soft}">{card.codes[name]}</span>'
            for place, name in enumerate(card.descriptors)
        ]
        parts = [("Descriptors", " &nbsp;·&nbsp; ".join(descriptors) or "None yet")]
        if loan := self._desk.catalogue.loans.of(card.id):
            parts.insert(0, ("On loan to", _lines(loan.in_words)))
        for field in card.declared:
            if field.name not in COMMON and not field.pattern and (shown := _lines(card.shown(field.name))):
                parts.append(
                    (
                        field.label,
                        f'<a href="field:{field.name}">{shown}</a>'
                        if isinstance(field.type, Link)
                        else shown,
                    )
                )
        for name, typed in card.unread.items():
            declared = kind.field(name)
            parts.append((f"To review: {declared.label.lower() if declared else name}", _lines(typed)))
        parts += [(heading, _lines(text)) for heading, text in card.extras.items()]
        return "".join(
            f'<p style="margin:8px 0 1px; color:{soft}">{escape(name)}</p><p style="margin:0">{text}</p>'
            for name, text in parts
        )

    def _follow(self, url: QUrl) -> None:
        if self.card and url.scheme() == "descriptor":
            self.descriptor_chosen.emit(self.card.descriptors[int(url.path())])
        elif self.card:
            self._open(self.card.shown(url.path()))

    def _open(self, link: str) -> None:
        if link.lower().startswith(("http://", "https://", "www.")):
            QDesktopServices.openUrl(QUrl.fromUserInput(link))
            return
        # A relative path starts at the catalogue, so that the two can move together.
        home = self._desk.catalogue.path
        path = (home.parent if home else Path()) / (QUrl(link).toLocalFile() or link)
        if not QFileInfo.exists(str(path)):
            messages.complain(self, f"There is no file at {path}. It may have been moved or renamed.")
        else:
            QDesktopServices.openUrl(
                QUrl.fromLocalFile(path if path.suffix.lower() in _DOCUMENTS else path.parent)
            )


def _lines(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def _unbroken(name: str) -> str:
    return escape(name).replace(" ", "&nbsp;") if len(name) < 32 else escape(name)
