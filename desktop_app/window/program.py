"""Which catalogue is open: making, opening and changing over."""

import atexit
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, QTimer
from PySide6.QtWidgets import QWidget

from database import Catalogue, CatalogueError, preferences
from database.addresses import is_url, split_password
from database.errors import Cancelled, Damaged, PasswordRefused
from database.preferences import backups_folder
from desktop_app.desk.desk import Desk
from desktop_app.widgets import look, messages, work
from desktop_app.widgets.messages import CATALOGUE_FILES
from desktop_app.window.connect_dialog import ConnectDialog
from desktop_app.window.main_window import MainWindow
from desktop_app.window.welcome import Welcome

_RECENT_KEPT = 8


def _fresh_sample(read_only: bool) -> Catalogue:
    """A new copy in a temporary folder, which goes when the program ends."""
    folder = tempfile.mkdtemp(prefix="notchcard-sample-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    with Catalogue.create(path := Path(folder, "Sample.notchcard")) as catalogue:
        catalogue.fill_with_sample()
    return Catalogue.open(path, read_only=read_only)


class Program(QObject):
    def __init__(self, search_only: bool = False) -> None:
        super().__init__()
        self.search_only = search_only
        self.window: MainWindow | None = None
        self.welcome: Welcome | None = None

    @property
    def _front(self) -> QWidget | None:
        return self.window or self.welcome

    @staticmethod
    def recent() -> list[str]:
        return list(preferences.recall("recent", []))

    def start(self, location: str | None = None, sample: bool = False) -> None:
        if sample:
            self.open_sample()
        elif location := location or next(iter(self.recent()), None):
            self.open(location)
        if self._front is None:
            self._greet()

    def _greet(self) -> Welcome:
        self.welcome = self.welcome or Welcome(self)
        self.welcome.show()
        return self.welcome

    def _load(self, location: str, password: str | None = None) -> Catalogue:
        who = preferences.recall("desk name", "")
        catalogue = Catalogue.open(location, read_only=self.search_only, password=password, who=who)
        try:
            # Read now, so that the GUI thread need not.
            catalogue.settings, catalogue.thesaurus.vocabulary, catalogue.shelves.all()
        except BaseException:
            catalogue.close()
            raise
        return catalogue

    def open(self, location: str) -> None:
        try:
            self._open(lambda: self._load(location))
        except PasswordRefused:
            self.connect_to_server(split_password(location)[0])
        except Damaged as error:
            self._report(error)
            self._offer_restore(location)
        except CatalogueError as error:
            self._report(error)

    def _open(self, load: Callable[[], Catalogue], is_sample: bool = False) -> None:
        if self.window is None or self.window.may_close():
            self._show(work.wait_for(self._front, "Opening the catalogue", load), is_sample)

    def _report(self, error: CatalogueError) -> None:
        if isinstance(error, Cancelled):
            return
        if self.window:
            messages.complain(self.window, error)
        else:
            self._greet().banner.say(str(error), "problem")

    def _offer_restore(self, location: str) -> None:
        def choose_backup() -> None:
            backup = messages.choose_file(
                self._front, "Choose a backup", CATALOGUE_FILES, start=backups_folder()
            )
            if backup and work.attempt(self._front, "Restoring", lambda: Catalogue.restore(backup, location)):
                self.open(location)

        if Path(location).suffix.lower() == ".notchcard":
            banner = self.window.banner if self.window else self._greet().banner
            text = banner.text() if self.window is None else f"{Path(location).name} is damaged."
            banner.say(text, "problem", look.button("&Restore a backup…", choose_backup))

    def _show(self, catalogue: Catalogue, is_sample: bool = False) -> None:
        if not is_sample:
            others = [address for address in self.recent() if address != catalogue.address]
            preferences.try_to_remember("recent", [catalogue.address, *others][:_RECENT_KEPT])
        old = self._front
        self.window, self.welcome = MainWindow(self, Desk(catalogue, is_sample)), None
        self.window.show()
        if old:
            old.close()
            old.deleteLater()
        QTimer.singleShot(0, self.window, self.window.cards.offer_draft)

    def choose_catalogue(self) -> None:
        if path := messages.choose_file(self._front, "Open a catalogue", CATALOGUE_FILES):
            self.open(str(path))

    def new_catalogue(self) -> None:
        path = messages.choose_file(
            self._front, "New catalogue", CATALOGUE_FILES, "Our library.notchcard", overwrite=False
        )
        day_first = (
            QLocale().dateFormat(QLocale.FormatType.ShortFormat).lower().startswith("d")
            and QLocale() != QLocale.c()
        )

        def make(new: Path) -> Catalogue:
            with Catalogue.create(new) as catalogue:
                catalogue.change_settings(**{"day_first": True} if day_first else {})
            return self._load(str(new))

        try:
            if path:
                self._open(lambda: make(path))
        except CatalogueError as error:
            self._report(error)

    def open_sample(self) -> None:
        try:
            self._open(lambda: _fresh_sample(self.search_only), is_sample=True)
        except CatalogueError as error:
            self._report(error)

    def connect_to_server(self, address: str = "") -> None:
        opened: list[Catalogue] = []
        if self.window is None or self.window.may_close():
            dialog = ConnectDialog(
                self._front,
                "Connect",
                lambda url, password: opened.append(self._load(url, password)),
                address,
            )
            if messages.run_modal(dialog):
                self._show(opened[0])

    def copy_to_server(self) -> None:
        if (window := self.window) and messages.run_modal(
            ConnectDialog(
                window, "Copy", lambda url, password: window.desk.catalogue.copy_to(url, password=password)
            )
        ):
            messages.inform(
                window, "Copied. To work on the copy, choose File > Connect to a server at each desk."
            )

    def copy_to_file(self) -> None:
        window = self.window
        path = window and messages.choose_file(
            window, "Copy to a file", CATALOGUE_FILES, "Copy.notchcard", overwrite=False
        )
        if window and path and work.attempt(window, "Copying", lambda: window.desk.catalogue.copy_to(path)):
            window.banner.say(f"Copied to {path}.", "done")

    @staticmethod
    def describe(address: str) -> str:
        return address if is_url(address) else f"{Path(address).stem}  ({Path(address).parent})"
