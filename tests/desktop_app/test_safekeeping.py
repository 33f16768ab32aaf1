"""Undo, drafts, backups and other desks, as the window shows them."""

import shutil
from dataclasses import replace

import keyring
from PySide6.QtWidgets import QPlainTextEdit

from database import Card, Catalogue
from desktop_app.window import start
from tests.support.cluster import PASSWORD
from tests.support.hands import click, column, rows


def test_undo_and_redo_are_named(window, hands):
    hands.press("Del")
    assert window.menus.actions["Undo"].text() == "&Undo: Move card 63-2 to the trash"
    hands.press("Ctrl+Z")
    assert (column(window.browser.table)[0], window.banner.text()) == (
        "63-2",
        "Undone: Move card 63-2 to the trash",
    )
    hands.press("Ctrl+Y")
    assert column(window.browser.table)[0] == "63-7"


def test_a_cards_history_leads_back(window, sample, hands, qtbot):
    card = window.browser.table.current_card
    sample.cards.save(replace(card, title="Changed elsewhere"))
    qtbot.waitUntil(lambda: window.browser.table.current_card.title == "Changed elsewhere")

    def go_back(dialog):
        assert column(dialog.versions, 2)[0] == "Changed title"
        hands.press("Down")
        click(dialog, "Go back")

    hands.expect(go_back)
    hands.press("Ctrl+H")
    assert window.browser.table.current_card.title == card.title


def test_a_half_typed_card_is_offered_after_a_crash(editor, launch, sample_file, hands, home, qtbot):
    hands.type("P-1\tsoon\tHalf typed\t\tradar\nlase")
    qtbot.waitUntil(lambda: any('"lase"' in path.read_text() for path in home.glob("Drafts/*.json")))
    launch(sample_file)
    qtbot.wait(50)
    assert hands.messages == []  # Its own program is still running.
    # What a crash leaves: the file, and nobody holding its lock.
    (draft,) = home.glob("Drafts/*.json")
    shutil.copy(draft, draft.with_stem(draft.stem + "x"))
    hands.expect("Go on with it")
    cards = launch(sample_file, focus=False).window.cards
    qtbot.waitUntil(lambda: cards.has_editor)
    assert cards.editor.area.draft() == editor.area.draft()
    assert cards.editor.area.form.typed() == {"number": "P-1", "date": "soon", "title": "Half typed"}


def test_a_saved_card_leaves_no_draft(editor, hands, home, qtbot):
    hands.type("P-1\t\tOne")
    qtbot.waitUntil(lambda: bool(list(home.glob("Drafts/*.json"))))
    hands.press("Ctrl+Return")
    assert list(home.glob("Drafts/*")) == []


def test_an_unexpected_error_is_calm_logged_and_keeps_the_draft(editor, hands, home, qtbot):
    hands.type("P-1")
    hands.expect("OK")
    start.report_unexpected(KeyError, KeyError("postgresql://desk:hunter2@host/db"), None)
    qtbot.waitUntil(lambda: bool(hands.messages))
    log = (home / "errors.log").read_text()
    assert ("KeyError" in log, "hunter2" in log, "KeyError" in hands.messages[0]) == (True, False, False)
    assert "P-1" in next(home.glob("Drafts/*.json")).read_text()


def test_the_days_backup_is_made_and_can_be_restored(window, hands, qtbot):
    qtbot.waitUntil(lambda: bool(window.desk.catalogue.backups.listed()))
    hands.press("Ctrl+A", "Del")
    assert rows(window.browser.table) == []

    def restore(dialog):
        hands.expect("Restore")
        click(dialog, "Restore this backup")
        assert column(dialog.backups, 1) == ["Replaced by restore", "Daily"]
        assert column(dialog.backups, 2) == ["0", str(len(rows(window.browser.table)))]
        click(dialog, "Close")

    hands.expect(restore)
    window.menus.actions["Backups"].trigger()
    assert len(rows(window.browser.table)) >= 60


def test_the_second_editor_sees_both_versions_and_chooses(launch, location, other_desk, hands):
    card = other_desk.cards.save(Card(number="1", title="One"))
    window = launch(location).window
    hands.press("Return")
    hands.focus(window.cards.editor)
    other_desk.cards.save(replace(card, title="Theirs", date="1965"))
    hands.type("\t\t")
    hands.replace("Mine\tNavy")

    def choose(dialog):
        assert [box.toPlainText() for box in dialog.findChildren(QPlainTextEdit)] == ["Mine", "Theirs"]
        click(dialog, "Keep theirs")
        click(dialog, "Save")

    hands.expect(choose)
    hands.press("Ctrl+S")
    assert [(c.title, c.date, c.fields) for c in other_desk.search()] == [
        ("Theirs", "1965", {"agency": "Navy"})
    ]


def test_a_dropped_connection_keeps_the_card_and_reconnects(launch, server, hands, qtbot):
    Catalogue.create(url := server.empty_database()).close()
    window = launch(url).window
    hands.press("Ctrl+N")
    hands.focus(editor := window.cards.editor)
    server.stop()
    try:
        qtbot.waitUntil(lambda: "Cannot reach" in window.notice.text())
        hands.type("P-1\t\tTyped in the dark\tNavy\tradar\n")
        hands.press("Ctrl+Return")
        assert "Cannot reach" in editor.banner.text()
    finally:
        server.start()
    qtbot.waitUntil(lambda: window.notice.text() == "")
    hands.press("Ctrl+Return")
    assert column(window.browser.table, 2) == ["Typed in the dark"]


def test_connecting_puts_the_password_in_the_keyring_only(launch, server, hands, home, monkeypatch):
    Catalogue.create(url := server.empty_database()).close()
    ring = {}
    monkeypatch.setattr(
        keyring, "set_password", lambda _, address, password: ring.update({address: password})
    )
    monkeypatch.setattr(keyring, "get_password", lambda _, address: ring.get(address))

    def fill_in(dialog):
        hands.type(f"127.0.0.1\t{server.port}\t{url.rpartition('/')[2]}\tguarded\twrong\n")
        assert "password" in dialog.banner.text()
        dialog.password.setText(PASSWORD)
        click(dialog, "Connect")

    hands.expect(fill_in)
    click(launch().welcome, "Connect to a server")
    assert list(ring.values()) == [PASSWORD]
    assert "s3cret" not in launch().window.windowTitle() + (home / "preferences.json").read_text()


def test_a_walk_in_terminal_only_searches_and_sees_new_cards(launch, location, catalogue, hands, qtbot):
    window = launch(location, search_only=True).window
    catalogue.cards.save(Card(title="From the clerk"))
    qtbot.waitUntil(lambda: column(window.browser.table, 2) == ["From the clerk"])
    hands.press("Ctrl+N", "Return", "Del")
    assert (window.cards.has_editor, len(catalogue.search())) == (False, 1)
    assert "Open" not in window.menus.actions
