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


class QueryTab(Question):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.box, self.banner = QPlainTextEdit(tabChangesFocus=True), messages.Banner()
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
        self.box.setPlainText(
            query_text(
                respelled(self.desk.catalogue.finder.parse(search), self.desk.vocabulary, as_codes=False)
            )
        )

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
        # Qt counts UTF-16 units where Python counts characters.
        start, end = (len(self.box.toPlainText()[:at].encode("utf-16-le", "replace")) // 2 for at in span)
        cursor = self.box.textCursor()
        cursor.setPosition(start)
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _point_to(self, error: QueryError) -> None:
        buttons = []
        if error.span:
            mark, underline = QTextEdit.ExtraSelection(), QTextCharFormat()
            underline.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            underline.setUnderlineColor(look.problem_colour())
            underline.setForeground(look.problem_colour())
            mark.cursor, mark.format = self._cursor(error.span), underline
            self.box.setExtraSelections([mark])
            buttons = [
                look.button(
                    f"&Use {look.literal(shortened(name, 16))}",
                    partial(self._cursor(error.span).insertText, query_text(Descriptor(name))),
                )
                for name in error.nearest[:1]
            ]
        self.banner.say(str(error), "problem", *buttons)

    def narrow_by(self, descriptor: str) -> None:
        query = self.desk.catalogue.finder.parse(self.box.toPlainText())
        parts = query.parts if isinstance(query, AllOf) else (query,)
        self.box.setPlainText(query_text(AllOf((*parts, Descriptor(descriptor)))))
