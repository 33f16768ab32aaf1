"""What the program shows while no catalogue is open."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication, QCommandLinkButton, QWidget

from desktop_app.widgets import look, manual, messages

if TYPE_CHECKING:
    from desktop_app.window.program import Program


class Welcome(QWidget):
    def __init__(self, program: "Program") -> None:
        super().__init__()
        self.setWindowTitle("Notchcard")
        self.banner = messages.Banner()
        self.choices = {}
        for text, description, icon, action in (
            (
                "&Start a new catalogue",
                "One file, in a folder that you choose.",
                "plus-box-outline",
                program.new_catalogue,
            ),
            (
                "&Open a catalogue",
                "A .notchcard file that you already have.",
                "folder-open-outline",
                program.choose_catalogue,
            ),
            (
                "&Look at the sample",
                "Invented cards to try things on. Your own are not touched.",
                "eye-outline",
                program.open_sample,
            ),
            (
                "&Connect to a server",
                "A catalogue that several computers share.",
                "server-network",
                program.connect_to_server,
            ),
        ):
            choice = self.choices[text.replace("&", "")] = QCommandLinkButton(text, description)
            choice.setIcon(look.icon(icon))
            choice.setIconSize(QSize(26, 26))
            choice.setAutoDefault(True)
            choice.clicked.connect(lambda _=False, action=action: action())
        logo = look.label()
        logo.setPixmap(QApplication.windowIcon().pixmap(64, 64))
        names = look.column(
            None,
            look.label("Notchcard", bold=True, scale=2),
            look.label("The card catalogue for special collections", soft=True),
            None,
        )
        names.setSpacing(0)
        heading = look.row(logo, names, None)
        heading.setSpacing(16)
        heading.setContentsMargins(0, 0, 0, 12)
        self.setLayout(look.column(heading, self.banner, *self.choices.values(), margin=28))
        self.setMinimumWidth(540)
        manual.answer_f1(self)
