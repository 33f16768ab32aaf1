"""A bibliography that its reader can edit or paste: a Word file, one web page, or plain text."""

import io
from html import escape
from typing import Any

from database import progress
from printing import citation
from printing.book import paper_size
from printing.citation import Span, Statement
from printing.document import Target, opened
from printing.reading_list import Entry, ReadingList

# Mail programs drop style sheets, so each element carries its own style.
_PAGE = "font-family:'Fira Sans','Segoe UI',Arial,sans-serif;line-height:1.4;max-width:48em;margin:1.5em auto"
_SOFT, _CELL = "color:#555", "vertical-align:top;padding:0.4em 0.6em 0.4em 0;overflow-wrap:anywhere"
_NOTHING = "Nothing was found."


def as_text(listed: ReadingList) -> str:
    lines = [listed.library, "Bibliography", *(f"{label}: {text}" for label, text in listed.facts.items())]
    for heading, entries in listed.sections.items():
        lines += ["", heading] * bool(heading)
        for entry in entries:
            first, *others = map(citation.plain, entry.paragraphs)
            rest = [
                *others,
                *entry.annotations,
                entry.descriptors,
                entry.shelf and f"Shelf number: {entry.shelf}",
            ]
            lines += ["", f"{entry.label} {first}".strip(), *(f"    {one}" for one in rest if one)]
    return "\n".join(lines).strip() + "\n"


def as_html(listed: ReadingList) -> str:
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<title>{escape(listed.title)}</title></head><body><div style="{_PAGE}">',
        f'<p style="{_SOFT};margin:0"><b>{escape(listed.library)}</b></p><h1 style="margin:0">Bibliography</h1><p>',
        "<br>".join(
            f'<span style="{_SOFT}">{label}:</span> {escape(text)}' for label, text in listed.facts.items()
        ),
        "</p><hr>" + f"<p>{_NOTHING}</p>" * (not listed.sections),
    ]
    for heading, entries in listed.sections.items():
        parts += [f'<h2 style="font-size:1.15em;margin:1.2em 0 0">{escape(heading)}</h2>'] * bool(heading)
        parts += ['<table role="presentation" width="100%">', *map(_html_row, entries), "</table>"]
    return "\n".join([*parts, "</div></body></html>\n"])


def _html_row(entry: Entry) -> str:
    lines = ["".join(map(_html_span, paragraph)) for paragraph in entry.paragraphs]
    lines += [f"<small>{_html_span(Span(one))}</small>" for one in entry.annotations]
    lines += [f'<small style="{_SOFT}">{escape(entry.descriptors)}</small>'] * bool(entry.descriptors)
    label = f'<td align="right" width="6%" style="{_CELL};white-space:nowrap">{escape(entry.label)}</td>'
    shelf = f'<td align="right" width="22%" style="{_CELL}"><b>{escape(entry.shelf)}</b></td>'
    return f'<tr>{label * bool(entry.label)}<td style="{_CELL}">{"<br>".join(lines)}</td>{shelf}</tr>'


def _html_span(span: Span) -> str:
    text = escape(span.text).replace("\n", "<br>")
    for tag, wanted in (
        ("b", span.bold),
        ("i", span.italic),
        ("sup", span.level > 0),
        ("sub", span.level < 0),
    ):
        text = f"<{tag}>{text}</{tag}>" if wanted else text
    return text


def write_html(listed: ReadingList, target: Target) -> None:
    with opened(target) as file:
        file.write(as_html(listed).encode())


def write_docx(listed: ReadingList, target: Target, paper: str) -> None:
    """Its looks are in named styles, so that a reader can change them all at once."""
    from docx.shared import Pt

    document = _styled_document()
    section = document.sections[0]
    section.page_width, section.page_height = map(Pt, paper_size(paper))
    section.left_margin = section.right_margin = Pt(72)
    properties = document.core_properties
    properties.title, properties.author, properties.comments = listed.title[:255], listed.library[:255], ""
    # python-docx looks a style up, and seeks the document's end, for each paragraph unless it is spared that.
    style_ids, end = {style.name: style.style_id for style in document.styles}, document.add_paragraph()

    def add(style: str, statement: Statement) -> None:
        paragraph = end.insert_paragraph_before()
        paragraph._p.style = style_ids[style]
        for span in statement:
            run = paragraph.add_run(span.text)
            marks = {
                "bold": span.bold,
                "italic": span.italic,
                "superscript": span.level > 0,
                "subscript": span.level < 0,
            }
            for name in filter(marks.get, marks):
                setattr(run.font, name, True)

    add("Normal", [Span(listed.library, bold=True)])
    add("Title", [Span("Bibliography")])
    for label, text in listed.facts.items():
        add("Request", [Span(f"{label}\t", bold=True), Span(text)])
    if not listed.sections:
        add("Entry", [Span(_NOTHING)])
    done, total = 0, len(listed.entries)
    for heading, entries in listed.sections.items():
        if heading:
            add("Heading 1", [Span(heading)])
        for entry in entries:
            progress.report("Writing entries", done := done + 1, total)
            add("Entry", [Span(f"{entry.label}\t")] * bool(entry.label) + entry.paragraphs[0])
            shelf = [[Span("Shelf number: "), Span(entry.shelf, bold=True)]] * bool(entry.shelf)
            for statement in (*entry.paragraphs[1:], *shelf, *([Span(one)] for one in entry.annotations)):
                add("Entry details", statement)
            if entry.descriptors:
                add("Entry descriptors", [Span(entry.descriptors)])
    # In memory first: a zip file that meets a full disk complains again when it is thrown away.
    document.save(content := io.BytesIO())
    with opened(target) as file:
        file.write(content.getvalue())


def _styled_document() -> Any:
    import docx
    from docx.enum.style import WD_STYLE_TYPE
    from docx.shared import Pt, RGBColor

    document = docx.Document()
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size = "Calibri", Pt(10.5)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(0), 1.05
    # Left indent, first line's indent and space above, in points.
    spacing = {
        "Request": (72, -72, 0),
        "Entry": (32, -32, 9),
        "Entry details": (32, 0, 0),
        "Entry descriptors": (32, 0, 0),
    }
    for name, points in spacing.items():
        style = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, shape = normal, style.paragraph_format
        shape.left_indent, shape.first_line_indent, shape.space_before = map(Pt, points)
    document.styles["Entry descriptors"].font.size = Pt(9)
    for name, grey in (("Title", 0), ("Heading 1", 0), ("Entry descriptors", 85)):
        document.styles[name].font.color.rgb = RGBColor(grey, grey, grey)
    return document
