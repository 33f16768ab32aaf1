"""The query language, for nested questions."""

from functools import partial

from PySide6.QtGui import QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QFormLayout, QPlainTextEdit, QTextEdit

from database.errors import QueryError
from database.model.query import AllOf, Descriptor, query_text
from database.model.wording import respelled
from database.text import shortened
from desktop_app.desk.desk import Desk
from desktop_app.search.question import Answer, Question
from desktop_app.widgets import look, messages

_EXAMPLES = {
    "ceramic AND diode": "both", "radar OR lasers": "either", "music NOT opera": "leaves opera out",
    '6/58 AND (radar OR "wind tunnels")': "codes, brackets", "2 of (music, opera, dancing)": "any two",
    "kind:film  year:1960-1965": "limits", "agency:navy  text:gyro*": "words",
    "level:intermediate  length:<15": "any coded field", "exact:aircraft": "no narrower terms",
}  # fmt: skip


def _length_in_qt(text: str) -> int:
    """Qt counts UTF-16 units where Python counts characters."""
    return len(text.encode("utf-16-le", "replace")) // 2


class QueryTab(Question):
    """Answers a query as it is typed, and underlines what is wrong with it."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.box = QPlainTextEdit(tabChangesFocus=True)
        self.banner = messages.Banner()
        self.box.setMaximumHeight(110)
        self.box.setMinimumHeight(48)
        examples = QFormLayout()
        for example, meaning in _EXAMPLES.items():
            examples.addRow(look.label(example), look.label(meaning, soft=True, wrap=True))
        heading = look.label("Examples", bold=True)
        self.setLayout(
            look.column(
                look.label_for("Quer&y", self.box), self.box, self.banner, heading, examples, None, margin=10
            )
        )
        self.setFocusProxy(self.box)
        self.box.textChanged.connect(self.changed)

    def put(self, search: str) -> None:
        query = self.desk.catalogue.finder.parse(search)
        self.box.setPlainText(query_text(respelled(query, self.desk.vocabulary, as_codes=False)))

    def answer(self) -> Answer:
        text = self.box.toPlainText()
        self.box.setExtraSelections([])
        self.banner.clear()
        if not text.strip():
            return Answer(hint="Type a query on the left.")
        try:
            return self.answer_to(self.desk.catalogue.finder.parse(text))
        except QueryError as error:
            self._point_to(error)
            return Answer(hint="The query is not complete yet.")

    def _cursor(self, span: tuple[int, int]) -> QTextCursor:
        text = self.box.toPlainText()
        start, end = span
        cursor = self.box.textCursor()
        cursor.setPosition(_length_in_qt(text[:start]))
        cursor.setPosition(_length_in_qt(text[:end]), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _point_to(self, error: QueryError) -> None:
        buttons = []
        if error.span:
            mark = QTextEdit.ExtraSelection()
            underline = QTextCharFormat()
            underline.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            underline.setUnderlineColor(look.problem_colour())
            underline.setForeground(look.problem_colour())
            mark.cursor = self._cursor(error.span)
            mark.format = underline
            self.box.setExtraSelections([mark])
            if error.nearest:
                name = error.nearest[0]
                correct = partial(self._cursor(error.span).insertText, query_text(Descriptor(name)))
                buttons.append(look.button(f"&Use {look.literal(shortened(name, 16))}", correct))
        self.banner.say(str(error), "problem", *buttons)

    def narrow_by(self, descriptor: str) -> None:
        query = self.desk.catalogue.finder.parse(self.box.toPlainText())
        parts = query.parts if isinstance(query, AllOf) else (query,)
        self.box.setPlainText(query_text(AllOf((*parts, Descriptor(descriptor)))))
