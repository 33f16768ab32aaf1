"""The print dialog: choices on the left, the PDF itself on the right."""

import io
from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from database import Card, CatalogueError
from database.search.hits import Hits
from database.text import count_of
from desktop_app.desk.desk import Desk
from desktop_app.printouts import output
from desktop_app.printouts.alignment_dialog import AlignmentDialog
from desktop_app.printouts.choices import Choices
from desktop_app.printouts.pdf_pages import PdfPages
from desktop_app.printouts.preview import Preview
from desktop_app.widgets import look, messages, work
from printing import bibliography_files, fonts
from printing.jobs import BIBLIOGRAPHY, CARDS, PRINTOUTS, PrintJob
from printing.reading_list import HOUSE

__all__ = ["BIBLIOGRAPHY", "CARDS", "PrintDialog"]

# How much a preview shows, so that it keeps up with the choices. Published styles are slow to set.
_PREVIEWED, _PREVIEWED_IN_STYLE, _PREVIEWED_TERMS = 200, 40, 400
# The order that brings the cards of the first pages first, by printout or by a bibliography's order.
_FIRST_PAGES = {
    "number": "number",
    "date": "date",
    "title": "title",
    "title-index": "title",
    "shelf-list": "number",
}


class PrintDialog(QDialog):
    """`what` is a name in `PRINTOUTS`. Afterwards `delivered` says whether anything was printed, saved or copied."""

    def __init__(
        self, parent: QWidget, desk: Desk, cards: Hits, what: str, question: str = "", requester: str = ""
    ) -> None:
        super().__init__(parent)
        self._desk, self._cards = desk, cards
        self.requester_name, self.delivered = requester, False
        self.choices, self.pages = Choices(desk, cards, what, question, requester), PdfPages(self)
        self.view, self.banner, self.extent = Preview(self.pages), messages.Banner(), look.label(soft=True)
        self.align_button = look.button("Line &up…", self._line_up, "ruler")
        self.copy_button = look.button("&Copy", self._copy, "content-copy")
        self.copy_button.setToolTip("As formatted text, for an e-mail")
        self.word_button = look.button(
            "Wo&rd file…", lambda: self._save_as("Word file", ".docx"), "file-word-outline"
        )
        self.web_button = look.button("W&eb page…", lambda: self._save_as("Web page", ".html"), "web")
        self.save_button = look.button("&Save as PDF…", lambda: self._save_as("PDF", ".pdf"), "file-pdf-box")
        self.print_button = look.button("&Print…", self._print, "printer-outline")
        self._lay_out()
        self.previewing, self._pause = work.Background(self), QTimer(self, singleShot=True, interval=250)
        self.previewing.finished.connect(self._show_preview)
        self.previewing.failed.connect(self._show_problem)
        self._pause.timeout.connect(self._start_preview)
        self.choices.changed.connect(self._start_preview)
        self.choices.typed.connect(self._typed)
        self.finished.connect(self._finish)
        self._start_preview()
        (self.choices.requester if what == BIBLIOGRAPHY else self.print_button).setFocus()

    def _lay_out(self) -> None:
        side = look.panel(look.column(self.choices, None))
        side.setFixedWidth(270)
        shown = look.column(self.view, self.extent, self.banner, stretch=self.view)
        body = look.row(side, shown, stretch=shown)
        self.print_button.setDefault(True)
        files = (self.copy_button, self.word_button, self.web_button, self.save_button)
        buttons = look.row(
            self.align_button, None, *files, self.print_button, look.button("Close", self.reject)
        )
        self.setLayout(look.column(body, buttons, stretch=body, margin=12))
        look.fit_to_screen(self, 1060, 700)

    def _typed(self) -> None:
        self.requester_name = self.choices.job().requester
        self._pause.start()

    def _finish(self) -> None:
        self._pause.stop()
        self.previewing.cancel(wait_seconds=1)
        self.choices.remember()

    def _start_preview(self) -> None:
        self._pause.stop()
        job, catalogue, hits = self.choices.job(), self._desk.catalogue, self._cards
        printout = PRINTOUTS[job.what]
        self.setWindowTitle("Print" + f" {count_of(len(hits), 'card')}" * printout.needs_cards)
        for button in (self.copy_button, self.word_button, self.web_button):
            button.setVisible(job.what == BIBLIOGRAPHY)
        self.align_button.setVisible(bool(printout.stocks))
        self.banner.clear()
        self.extent.setText("Making the preview…")
        most, part = _PREVIEWED if job.style == HOUSE else _PREVIEWED_IN_STYLE, ""
        if printout.needs_cards and len(hits) > most:
            part = f"A preview of {most} of the {len(hits):,} cards. All of them print."
        elif "scope" in printout.choices:
            part = f"A preview has at most {_PREVIEWED_TERMS} entries. All of them print."

        def render() -> tuple[bytes, set[str], str]:
            order = part and _FIRST_PAGES.get(job.order or job.what)
            cards = (hits.sorted_by(order) if order else hits).cards(0, most) if printout.needs_cards else []
            with fonts.noting_missing() as missing:
                job.write(catalogue.for_printing(), cards, buffer := io.BytesIO(), _PREVIEWED_TERMS)
            return buffer.getvalue(), missing, part

        self.previewing.start(render)

    def _show_preview(self, rendered: tuple[bytes, set[str], str]) -> None:
        data, missing, part = rendered
        self.pages.show_bytes(data)
        self.view.whole_pages = bool(PRINTOUTS[self.choices.job().what].stocks)
        self.view.refresh()
        self.extent.setText(part or count_of(self.pages.pageCount(), "page"))
        if missing:
            self.banner.say(fonts.missing_warning(missing), "warning")

    def _show_problem(self, error: CatalogueError) -> None:
        self.pages.close()
        self.view.refresh()
        self.extent.clear()
        self.banner.say(str(error), "problem")

    def _all_cards(self, job: PrintJob) -> list[Card]:
        return list(self._cards) if PRINTOUTS[job.what].needs_cards else []

    def _writer(self, job: PrintJob) -> output.Writer:
        return lambda target: job.write(self._desk.catalogue.for_printing(), self._all_cards(job), target)

    def _deliver(self) -> None:
        self.delivered = True
        self.choices.remember()

    def _save_as(self, kind: str, ending: str) -> None:
        job = self.choices.job()
        name = PRINTOUTS[job.what].label + ending
        path = messages.choose_file(self, f"Save as {kind}", f"{kind} (*{ending})", name)
        revision = self._desk.catalogue.sharing.revision
        if not (path and self._save(job, path)):
            return
        self._deliver()
        if self._awaits_confirmation(job):
            confirm = look.button("They ca&me out well", lambda: self._confirm(revision))
            self.banner.say(
                f"Saved as {path.name}. The cards stay in “To print” until you have printed and checked them.",
                "done",
                confirm,
            )
        else:
            self.banner.say(f"Saved as {path.name}.", "done")

    def _save(self, job: PrintJob, path: Path) -> bool:
        if path.suffix.lower() == ".pdf":
            return output.write_pdf(self, path, self._writer(job))
        return work.attempt(
            self, "Saving", lambda: job.save(self._desk.catalogue.for_printing(), self._all_cards(job), path)
        )

    def _copy(self) -> None:
        job, made = self.choices.job(), list[str]()

        def compose() -> None:
            listed = job.reading_list(self._desk.catalogue.for_printing(), self._all_cards(job))
            made.extend((bibliography_files.as_html(listed), bibliography_files.as_text(listed)))

        if work.attempt(self, "Copying", compose):
            contents = QMimeData()
            contents.setHtml(made[0])
            contents.setText(made[1])
            QApplication.clipboard().setMimeData(contents)
            self._deliver()
            self.banner.say("Copied. Paste it into an e-mail or a document.", "done")

    def _print(self) -> None:
        job, revision = self.choices.job(), self._desk.catalogue.sharing.revision
        if not output.print_pdf(self, self._writer(job)):
            return
        self._deliver()
        if self._awaits_confirmation(job):
            cards = "the card" if len(self._cards) == 1 else f"all {len(self._cards):,} cards"
            question = f"Did {cards} come out well?\n\nA card stays in “To print” until you say so."
            if not messages.confirm(self, question, "&Yes", "&No") or not self._confirm(revision):
                return
        self.accept()

    def _awaits_confirmation(self, job: PrintJob) -> bool:
        catalogue = self._desk.catalogue
        return (
            PRINTOUTS[job.what].clears_queue
            and not catalogue.read_only
            and bool(catalogue.print_queue.waiting() & self._cards.ids)
        )

    def _confirm(self, revision: int) -> bool:
        queue = self._desk.catalogue.print_queue
        if done := self._desk.attempt(self, "Confirming", lambda: queue.confirm(self._cards.ids, revision)):
            self.banner.say("The cards have left “To print”.", "done")
        return done

    def _line_up(self) -> None:
        messages.run_modal(AlignmentDialog(self, self.choices.job().stock))
