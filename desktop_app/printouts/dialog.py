"""The print dialog: choices on the left, the PDF itself on the right."""

import io
from collections.abc import Callable, Collection
from itertools import islice

from PySide6.QtCore import QTimer
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QPlainTextEdit, QWidget

from database import Card, preferences
from database.search.hits import Hits
from database.text import count_of, tidy_line
from desktop_app.printouts import output
from desktop_app.printouts.pdf_pages import PdfPages
from desktop_app.widgets import look, messages, work
from desktop_app.window.desk import Desk
from printing import citation, fonts, write_bibliography, write_cards
from printing.document import Target

CARDS, BIBLIOGRAPHY = "cards", "bibliography"
_PREVIEWED_CARDS = 200


class PrintDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, cards: Hits, what: str, question: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Print {count_of(len(cards), 'card')}")
        self._library, self._cards = desk.catalogue.library, cards
        self.what, self.paper = QComboBox(), QComboBox()
        self.what.addItem("3 × 5 cards", CARDS)
        self.what.addItem("Bibliography", BIBLIOGRAPHY)
        self.what.setCurrentIndex(self.what.findData(what))
        self.paper.addItems(["Letter", "A4"])
        self.paper.setCurrentText(output.usual_paper())
        self.requester, self.question = QLineEdit(), QPlainTextEdit(question)
        self.question.setTabChangesFocus(True)
        self.question.setFixedHeight(110)
        self.banner = messages.Banner()
        self.pages, self.view = PdfPages(self), QPdfView(self)
        self.view.setAccessibleName("Preview")
        self.view.setDocument(self.pages)
        self.view.setPageMode(QPdfView.PageMode.MultiPage)
        self.save_button = look.button("&Save as PDF…", self._save, "file-pdf-box")
        self.print_button = look.button("&Print…", self._print, "printer-outline")
        self._lay_out()
        self._preview, self._pause = work.Background(self), QTimer(self, singleShot=True, interval=250)
        self._preview.finished.connect(self._show_preview)
        self._preview.failed.connect(lambda error: self.banner.say(str(error), "problem"))
        self._pause.timeout.connect(self._start_preview)
        for box in (self.what, self.paper):
            box.currentIndexChanged.connect(self._start_preview)
        for text in (self.requester, self.question):
            text.textChanged.connect(lambda: self._pause.start())
        self.finished.connect(lambda: self._preview.cancel(wait_seconds=1))
        self._start_preview()
        (self.requester if what == BIBLIOGRAPHY else self.print_button).setFocus()

    def _lay_out(self) -> None:
        named = (("Prepared &for", self.requester), ("&Question", self.question), ("P&aper", self.paper))
        self._heading = look.panel(
            look.column(*(p for text, box in named for p in (look.label_for(text, box), box)))
        )
        choices = look.panel(
            look.column(look.label_for("&What", self.what), self.what, self._heading, self.banner, None)
        )
        choices.setFixedWidth(270)
        body = look.row(choices, self.view, stretch=self.view)
        self.print_button.setDefault(True)
        buttons = look.row(None, self.save_button, self.print_button, look.button("Close", self.reject))
        self.setLayout(look.column(body, buttons, stretch=body, margin=12))
        look.fit_to_screen(self, 1020, 700)

    def _writer(self) -> Callable[[Collection[Card], Target], None]:
        if self.what.currentData() == CARDS:
            return write_cards
        heading = {
            "library": self._library,
            "requester": tidy_line(self.requester.text()),
            "question": tidy_line(self.question.toPlainText()),
            "paper": self.paper.currentText(),
        }
        return lambda cards, target: write_bibliography(cards, target, **heading)

    def _start_preview(self) -> None:
        self._heading.setVisible(self.what.currentData() == BIBLIOGRAPHY)
        write, cards = self._writer(), self._cards

        def render() -> tuple[bytes, str]:
            shown = list(islice(cards, _PREVIEWED_CARDS))
            write(shown, buffer := io.BytesIO())
            return buffer.getvalue(), fonts.unprintable(
                text for card in shown for text in citation.texts_of(card)
            )

        self._preview.start(render)

    def _show_preview(self, rendered: tuple[bytes, str]) -> None:
        data, missing = rendered
        self.pages.show_bytes(data)
        self.view.setZoomMode(
            QPdfView.ZoomMode.Custom if self.what.currentData() == CARDS else QPdfView.ZoomMode.FitToWidth
        )
        if missing:
            self.banner.say(
                f"No font has these characters, so they print as question marks: {missing}", "warning"
            )
        else:
            partial = len(self._cards) > _PREVIEWED_CARDS
            self.banner.say(f"The preview shows the first {_PREVIEWED_CARDS}. All of them print." * partial)

    def _save(self) -> None:
        write = self._writer()
        if path := output.save_pdf(
            self, self.what.currentData().title(), lambda target: write(list(self._cards), target)
        ):
            preferences.try_to_remember("paper", self.paper.currentText())
            self.banner.say(f"Saved as {path.name}.", "done")

    def _print(self) -> None:
        write = self._writer()
        if output.print_pdf(self, lambda target: write(list(self._cards), target)):
            preferences.try_to_remember("paper", self.paper.currentText())
            self.accept()
