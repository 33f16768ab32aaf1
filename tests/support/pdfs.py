"""Reads PDFs back with an independent library."""

from contextlib import closing

import pypdfium2


def _each_page(source, read):
    with closing(
        pypdfium2.PdfDocument(source.getvalue() if hasattr(source, "getvalue") else source)
    ) as document:
        return [read(page) for page in document]


def page_texts(source):
    return _each_page(source, lambda page: page.get_textpage().get_text_range().replace("\ufffe", "-"))


def text(source):
    return " ".join(" ".join(page_texts(source)).split())


def page_sizes(source):
    return _each_page(source, lambda page: tuple(round(side, 1) for side in page.get_size()))


def character_boxes(source):
    """For each page: (character, (left, bottom, right, top))."""

    def read(page):
        found = page.get_textpage()
        characters = ((found.get_text_range(at, 1), at) for at in range(found.count_chars()))
        return [(character, found.get_charbox(at)) for character, at in characters if character.strip()]

    return _each_page(source, read)


def bookmarks(source):
    with closing(pypdfium2.PdfDocument(source)) as document:
        return [mark.get_title() for mark in document.get_toc()]


def picture(source, scale):
    """The first page in greys, at `scale` pixels to a point."""
    return _each_page(source, lambda page: page.render(scale, grayscale=True).to_pil().copy())[0]
