"""The reference desk."""

from tests.support.hands import click, column, rows


def test_counts_show_while_typing_and_after_each_descriptor(search, hands):
    hands.type("accel\ndigital")
    assert rows(search.coordinates.finder.offers)[0][2:] == ["10", "5"]
    hands.type("\nintegr\n")
    assert [row[2:4] for row in rows(search.coordinates.chosen)] == [["9", "9"], ["10", "5"], ["4", "3"]]
    assert column(search.hits) == ["64-31", "65-26", "66-23"]


def test_all_any_at_least_and_exclude(search, hands, sample):
    tab = search.coordinates
    hands.type("physics\nradar\naircraft\n")
    for match, query in (
        (0, "physics AND radar AND aircraft"),
        (1, "physics OR radar OR aircraft"),
        (2, "2 of (physics, radar, aircraft)"),
    ):
        tab.match.setCurrentIndex(match)
        assert set(column(search.hits)) == {card.number for card in sample.search(query)}
    tab.match.setCurrentIndex(1)
    tab.exclude.click()
    assert set(column(search.hits)) == {
        card.number for card in sample.search("(physics OR radar) NOT aircraft")
    }


def test_limits_by_kind_and_years(search, hands, sample):
    hands.type("gyros\n")
    limits = search.coordinates.limits
    limits.kind.setCurrentText("Proposals")
    limits.years.setFocus()
    hands.type("1965-66")
    assert column(search.hits) == ["65-5", "65-141", "65-172", "66-23"]
    hands.type("x")
    assert "cannot be read as years" in search.coordinates.banner.text()


def test_narrow_by_gives_the_count_that_it_shows_even_under_any(search, hands):
    hands.type("radar\nlasers\n")
    search.coordinates.match.setCurrentIndex(1)
    name, count = rows(search.narrow)[1]
    search.narrow.setFocus()
    search.narrow.select_row(1)
    hands.press("Return")
    assert search.count.text() == f"{count} cards"
    assert column(search.coordinates.chosen)[2].startswith(name)


def test_with_no_hits_it_says_what_to_drop(search, hands):
    hands.type("ceramic\nopera\ndiode\n")
    assert "Without “opera”: 4 cards." in search.coordinates.banner.text()
    click(search, "Drop it")
    assert search.count.text() == "4 cards"


def test_narrower_terms_have_a_switch_and_broader_ones_are_offered(search, hands, sample):
    tab = search.coordinates
    hands.type("environment\n")
    assert len(rows(search.hits)) == len(sample.search("environment")) > 7
    tab.narrower.click()
    assert len(rows(search.hits)) == 7
    click(search, "New search")
    hands.type("gyroscopes\n")
    (offer, count), *_ = rows(tab.instead)
    assert offer == "Broader: inertial instruments"
    tab.instead.setFocus()
    tab.instead.select_row(0)
    hands.press("Return")
    assert search.count.text() == f"{count} cards"


def test_only_ticked_hits_print(search, hands, qtbot, qtmodeltester):
    hands.type("ceramic\ndiode\n")
    search.hits.setFocus()
    hands.press("Space")
    assert search.count.text() == "4 cards, 3 ticked"
    qtmodeltester.check(search.hits.cards)

    def look_at(dialog):
        qtbot.waitUntil(lambda: dialog.pages.pageCount() > 0)
        text = dialog.pages.getAllText(0).text()
        assert [number in text for number in column(search.hits)] == [False, True, True, True]
        click(dialog, "Close")

    hands.expect(look_at)
    click(search, "Print bibliography")


def test_the_needling_plan_is_for_the_search_on_screen(search, hands):
    hands.type("ceramic\ndiode\n")

    def look_at(dialog):
        assert all(name in " ".join(column(dialog.passes, 2)) for name in ("ceramic", "diode"))
        click(dialog, "Close")

    hands.expect(look_at)
    click(search, "Needling plan")


def test_the_query_tab_takes_over_the_search_and_points_to_errors(search, hands):
    hands.type("ceramic\ndiode\n")
    search.tabs.setCurrentWidget(search.query)
    assert search.query.box.toPlainText() == "ceramic AND diode"
    hands.press("Ctrl+End")
    hands.type(" NOT (radarr OR digital)")
    assert search.query.box.extraSelections()[0].cursor.selectedText() == "radarr"
    click(search, "Use radar")
    assert column(search.hits) == ["65-114", "65-133"]
