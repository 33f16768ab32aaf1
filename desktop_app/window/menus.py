"""The main window's menus and tool bar."""

import importlib
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from database.model.kinds import KINDS
from database.model.request import LOOKUP, WORDS
from database.text import shortened
from desktop_app.desk import undoing
from desktop_app.upkeep.checking import check_catalogue
from desktop_app.widgets import look, manual, messages
from desktop_app.window import shelves

if TYPE_CHECKING:
    from desktop_app.window.main_window import MainWindow


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        # By their first text, without & or an ellipsis.
        self.actions: dict[str, QAction] = {}
        self._file_menu()
        self._edit_menu()
        self._cards_menu()
        self._search_menu()
        self._desk_menu()
        self._print_menu()
        self._help_menu()
        self._tool_bar()

    def _add(
        self,
        menu: QMenu,
        text: str,
        action: Callable[[], object],
        keys: str = "",
        icon: str = "",
        writes: bool = False,
    ) -> QAction:
        made = self.actions[text.replace("&", "").rstrip("…")] = QAction(text, self._window)
        made.setShortcuts(QKeySequence.listFromString(keys) if keys else [])
        made.triggered.connect(lambda: action())
        if icon:
            made.setIcon(look.icon(icon))
        made.setVisible(not (writes and self._window.desk.catalogue.read_only))
        menu.addAction(made)
        return made

    def _dialog(self, module: str, name: str) -> Callable[[], object]:
        """Opens a dialog that needs only the desk. It is imported then, which keeps the start quick."""
        window = self._window
        return lambda: messages.run_modal(
            getattr(importlib.import_module(f"desktop_app.{module}"), name)(window, window.desk)
        )

    def _file_menu(self) -> None:
        window, program, desk = self._window, self._window.program, self._window.desk
        menu = window.menuBar().addMenu("&File")
        if not program.search_only:
            self._add(menu, "&New catalogue…", program.new_catalogue)
            self._add(menu, "&Open…", program.choose_catalogue, "Ctrl+O", "folder-open-outline")
            recent = menu.addMenu("Open &recent")
            for address in program.recent():
                recent.addAction(look.literal(program.describe(address)), partial(program.open, address))
            recent.setEnabled(not recent.isEmpty())
            self._add(menu, "&Connect to a server…", program.connect_to_server)
            self._add(menu, "Look at the &sample", program.open_sample)
            menu.addSeparator()
            self._add(menu, "&Import…", window.cards.import_file, "Ctrl+I", "tray-arrow-down", writes=True)
            self._add(menu, "&Export…", window.cards.export, icon="tray-arrow-up")
            menu.addSeparator()
            self._add(
                menu,
                "&Backups…",
                self._dialog("upkeep.backups_dialog", "BackupsDialog"),
                icon="backup-restore",
                writes=True,
            )
            self._add(menu, "Chec&k the catalogue", lambda: check_catalogue(window, desk))
            self._add(menu, "Copy to a &file…", program.copy_to_file)
            self._add(menu, "Copy to a ser&ver…", program.copy_to_server)
            self._add(
                menu,
                "Se&ttings…",
                self._dialog("window.settings_dialog", "SettingsDialog"),
                icon="cog-outline",
                writes=True,
            )
            self._add(
                menu,
                "Fiel&ds and code lists…",
                self._dialog("upkeep.fields_dialog", "FieldsDialog"),
                writes=True,
            )
            menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _edit_menu(self) -> None:
        window, desk = self._window, self._window.desk
        menu = window.menuBar().addMenu("&Edit")
        self._add(menu, "&Undo", lambda: undoing.undo(window, desk), "Ctrl+Z", "undo", writes=True)
        self._add(
            menu, "&Redo", lambda: undoing.redo(window, desk), "Ctrl+Shift+Z; Ctrl+Y", "redo", writes=True
        )
        self._add(
            menu,
            "Recent &changes…",
            self._dialog("upkeep.recent_changes", "RecentChanges"),
            writes=True,
        )
        menu.addSeparator()
        self._add(menu, "Select &all cards", window.browser.table.selectAll)
        sorting = menu.addMenu("&Sort by")
        sorting.aboutToShow.connect(lambda: self._list_columns(sorting))

    def _list_columns(self, menu: QMenu) -> None:
        table = self._window.browser.table
        menu.clear()
        for place, column in enumerate(table.cards.columns):
            menu.addAction(look.literal(column.heading), partial(table.sort_by, place))

    def _cards_menu(self) -> None:
        window, cards = self._window, self._window.cards
        menu = window.menuBar().addMenu("&Cards")
        self._add(menu, "&New card", cards.new_card, "Ctrl+N", "plus", writes=True)
        self._kinds = QMenu("New card of a &kind", window)
        for kind in KINDS.values():
            self._add(self._kinds, kind.label, partial(cards.new_card, kind.name))
        menu.addMenu(self._kinds).setVisible(not window.desk.catalogue.read_only)
        menu.addSeparator()
        on_cards = [
            self._add(menu, "&Edit card", cards.edit_card, "Ctrl+E; F2", "pencil-outline", writes=True),
            self._add(menu, "&Copy as a new card", cards.copy_card, "Ctrl+D", "content-copy", writes=True),
            self._add(
                menu, "Edit the selected cards at &once…", cards.edit_selected, "Ctrl+Shift+E", writes=True
            ),
            self._add(menu, "Compare with &automatic indexing…", cards.compare_indexing),
            self._add(menu, "&History of this card…", cards.show_history, "Ctrl+H", "history"),
            self._add(menu, "Move to the &trash", cards.trash, "Del", "trash-can-outline", writes=True),
            self._add(menu, "&Restore from the trash", cards.restore, "Ctrl+R", "restore", writes=True),
        ]
        self._add(menu, "E&mpty the trash…", cards.empty_trash, writes=True)
        menu.addSeparator()
        self._add(
            menu,
            "&Index the cards without descriptors",
            partial(cards.work_through, shelves.TO_INDEX),
            icon="tag-outline",
            writes=True,
        )
        self._add(
            menu, "&Finish the unfinished cards", partial(cards.work_through, shelves.TO_FINISH), writes=True
        )
        self._add(
            menu,
            "Find &duplicates…",
            self._dialog("upkeep.duplicates_dialog", "DuplicatesDialog"),
            writes=True,
        )
        window.browser.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        window.browser.table.addActions(on_cards)

    def _search_menu(self) -> None:
        window = self._window
        menu = window.menuBar().addMenu("&Search")
        self._add(menu, "&Find words or a number", window.focus_find_box, "Ctrl+F")
        self._add(menu, "&Coordinate search…", window.cards.search, "Ctrl+K", "filter-outline").setIconText(
            "Search…"
        )
        self._add(menu, "Ask in plain &words…", partial(window.cards.ask_in, WORDS), "Ctrl+Shift+K")
        self._add(menu, "Where to look for a &person…", partial(window.cards.ask_in, LOOKUP))
        window.browser.table.addAction(
            self._add(menu, "&More like this card", window.cards.more_like_this, "Ctrl+M")
        )
        menu.addSeparator()
        saved = [
            self._add(menu, "&Open this saved search…", window.cards.open_saved_search),
            self._add(menu, "&Remove this saved search", window.cards.remove_saved_search, writes=True),
        ]
        window.browser.side_bar.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        window.browser.side_bar.addActions(saved)
        menu.addSeparator()
        self._add(menu, "&Thesaurus", window.cards.show_thesaurus, "Ctrl+T", "file-tree-outline")
        self._add(menu, "Code &list", partial(window.cards.show_thesaurus, codes=True), "Ctrl+L", "numeric")

    def _desk_menu(self) -> None:
        window = self._window
        menu = window.menuBar().addMenu("&Desk")
        self._add(
            menu, "&Requests…", window.cards.show_requests, icon="account-question-outline", writes=True
        )
        self._add(menu, "&Lend…", window.cards.lend, "Ctrl+G", "hand-extended-outline", writes=True)
        self._add(menu, "&Take back", window.cards.take_back, "Ctrl+Shift+G", writes=True)
        self._add(
            menu,
            "&Overview…",
            self._dialog("reference_desk.overview_dialog", "OverviewDialog"),
            icon="chart-bar",
            writes=True,
        )
        menu.menuAction().setVisible(not window.desk.catalogue.read_only)
        window.browser.table.addActions([self.actions["Lend"], self.actions["Take back"]])

    def _print_menu(self) -> None:
        cards, browser = self._window.cards, self._window.browser
        menu = self._printing = self._window.menuBar().addMenu("&Print")
        selected = [
            self._add(
                menu,
                "Selected &cards…",
                lambda: cards.print_out("cards", browser.selected()),
                "Ctrl+P",
                "card-text-outline",
            ),
            self._add(
                menu,
                "&Bibliography of the selected cards…",
                lambda: cards.print_out("bibliography", browser.selected()),
                "Ctrl+B",
                "format-list-numbered",
            ),
        ]
        self._add(
            menu, "&Everything listed…", lambda: cards.print_out("bibliography", browser.table.cards.hits)
        )
        self._add(
            menu,
            "The cards &waiting to be printed…",
            cards.print_waiting,
            "Ctrl+Shift+P",
            "printer-outline",
            writes=True,
        )
        menu.addSeparator()
        self._add(
            menu,
            "&Indexes and lists…",
            lambda: cards.print_out("shelf-list", self._window.desk.catalogue.search()),
        )
        browser.table.addActions(selected)

    def _help_menu(self) -> None:
        menu = self._window.menuBar().addMenu("&Help")
        self._add(menu, "&Manual", lambda: manual.show_manual(self._window), "F1", "help-circle-outline")
        self._add(menu, "&About Notchcard", self._window.show_about)

    def _tool_bar(self) -> None:
        bar = QToolBar("Tools", movable=False, iconSize=QSize(20, 20))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        bar.setStyleSheet("QToolBar { border: none; spacing: 6px; padding: 5px 8px; }")
        for name in ("New card", "Coordinate search", "Thesaurus"):
            bar.addAction(self.actions[name])
        if isinstance(new := bar.widgetForAction(self.actions["New card"]), QToolButton):
            new.setMenu(self._kinds)
            new.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        printing = look.tool_button("Print ")
        printing.setIcon(look.icon("printer-outline"))
        printing.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        printing.setMenu(self._printing)
        bar.insertWidget(self.actions["Thesaurus"], printing)
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(space)
        self._window.browser.find_box.setMaximumWidth(340)
        self._window.browser.find_box.setMinimumWidth(220)
        bar.addWidget(self._window.browser.find_box)
        self._window.addToolBar(bar)

    def refresh(self) -> None:
        browser, history = self._window.browser, self._window.desk.catalogue.history
        selected, in_trash = (
            browser.table.selectionModel().hasSelection(),
            browser.side_bar.shelf is shelves.TRASH,
        )
        card, catalogue = browser.table.current_card, self._window.desk.catalogue
        for verb, label in (("Undo", history.undo_label), ("Redo", history.redo_label)):
            self.actions[verb].setText(f"&{verb}" + f": {look.literal(shortened(label))}" * bool(label))
        enabled = {
            "Undo": bool(history.undo_label),
            "Redo": bool(history.redo_label),
            "Edit card": selected and not in_trash,
            "Move to the trash": selected and not in_trash,
            "Restore from the trash": selected and in_trash,
            "Empty the trash": bool(shelves.TRASH.cards(self._window.desk.catalogue)),
            "History of this card": selected,
            "Copy as a new card": selected,
            "Edit the selected cards at once": selected and not in_trash,
            "Compare with automatic indexing": bool(card and card.kind == "clipping"),
            "Index the cards without descriptors": bool(shelves.TO_INDEX.cards(catalogue)),
            "Finish the unfinished cards": bool(shelves.TO_FINISH.cards(catalogue)),
            "More like this card": selected and not in_trash,
            "Open this saved search": bool(browser.side_bar.shelf.query),
            "Remove this saved search": bool(browser.side_bar.shelf.query),
            "Lend": selected and not in_trash,
            "Take back": selected and bool(catalogue.loans.all()),
            "Selected cards": selected,
            "Bibliography of the selected cards": selected,
            "The cards waiting to be printed": bool(shelves.TO_PRINT.cards(catalogue)),
            "Everything listed": bool(browser.table.cards.hits),
        }
        for name, usable in enabled.items():
            self.actions[name].setEnabled(usable)
