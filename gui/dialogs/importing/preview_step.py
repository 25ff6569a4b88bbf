"""Step three: how each row is read, what is still open, and where it all lies."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QSplitter, QWidget

from gui.dialogs.importing.draft import Draft
from gui.dialogs.importing.grid import JudgedCells, fit_columns, grid_view
from gui.dialogs.importing.preview_map import PreviewMap
from gui.dialogs.importing.source_step import choice_box
from gui.widgets import button, column, holder, label, row, show_text
from services.importing.sheets.choices import Question
from services.importing.sheets.columns import sample
from services.importing.sheets.fields import IGNORED
from services.importing.sheets.reading import Reading

_LONGEST_REMARK = 220


class PreviewStep(QWidget):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self._shown: Reading | None = None
        self.answers: dict[str, QComboBox] = {}
        self.summary = label(role="heading")
        self.remarks = label(role="muted", wrap=True)
        self.target = choice_box({"Add to the open day": "open", "Start a new day": "new"})
        self.target.setAccessibleName("Where the rows go")
        self.only_problems = QCheckBox("&Only rows with problems")
        self.detail = label(wrap=True)
        self.cells = JudgedCells(draft)
        self.grid = grid_view(self.cells, "The rows")
        self.leave_out = button("&Leave out or take back", self._toggle_rows)
        self.map = PreviewMap(draft.desk.jobs)
        self._no_map = label("No row has a position yet.", "muted", wrap=True)
        self._questions = QFormLayout()
        self._questions.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self._lay_out()
        self._wire()

    def _lay_out(self) -> None:
        hint = label("Double-click a cell, or press F2, to mend it.", "muted")
        tools = row(self.only_problems, None, hint, self.leave_out, spacing=12)
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(holder(column(tools, self.grid, self.detail)))
        halves.addWidget(holder(column(self._no_map, self.map)))
        halves.setHandleWidth(12)
        halves.setProperty("role", "gap")
        halves.setSizes([740, 320])
        top = row(self.summary, None, self.target)
        layout = column(top, self._questions, self.remarks, halves, spacing=8)
        layout.setStretchFactor(halves, 1)
        self.setLayout(layout)

    def _wire(self) -> None:
        self.draft.changed.connect(self._show)
        self.target.activated.connect(lambda: self.draft.aim(self.target.currentData() == "new"))
        self.only_problems.clicked.connect(self._list_rows)
        self.grid.selectionModel().currentChanged.connect(self._show_row)
        self.map.row_clicked.connect(self.go_to)
        context = Qt.ShortcutContext.WidgetShortcut
        QShortcut(Qt.Key.Key_Delete, self.grid, self._toggle_rows, context=context)

    def enter(self) -> None:
        self.target.setCurrentIndex(self.draft.into_new_day)
        self.target.setVisible(self.draft.choices.kind != "bids")
        self.draft.read()

    def leave(self) -> None:
        self.draft.stop()
        self._shown = self.draft.reading = None
        self.cells.show(())

    def go_to(self, number: int) -> None:
        """Puts the cursor on this row, at the cell at fault if there is one."""
        if number not in self.cells.numbers:
            self.only_problems.setChecked(False)
            self._list_rows()
        columns = (
            p.column + 1 for p in self.cells.problems.get(number, ()) if p.column is not None
        )
        self.grid.setCurrentIndex(
            self.cells.index(self.cells.numbers.index(number), next(columns, 0))
        )

    def _show(self) -> None:
        reading, first = self.draft.reading, not self.cells.numbers
        self.summary.setText(reading.summary if reading else "")
        if reading is None or reading is self._shown:
            return
        self._shown = reading
        self._show_questions(reading.questions)
        remarks = (
            r if len(r) < _LONGEST_REMARK else f"{r[:_LONGEST_REMARK]}…" for r in reading.remarks
        )
        show_text(self.remarks, "\n".join(remarks))
        self._no_map.setVisible(not self.map.show_reading(reading, self.draft.day))
        faulty = [problem.row for problem in reading.problems if problem.mendable]
        if first:
            self.only_problems.setChecked(bool(faulty) and len(reading.items) > 15)
        self.cells.judge(reading.problems)
        # A row that has just been mended stays where it is, under the cursor.
        if first or not set(self.cells.numbers).issuperset(faulty):
            self._list_rows()
        if first and faulty:
            self.go_to(faulty[0])
        self._show_row(self.grid.currentIndex())

    def _list_rows(self) -> None:
        taken = self._shown.items if self._shown and not self.only_problems.isChecked() else ()
        self.cells.show(sorted({*self.cells.problems, *taken}))
        fit_columns(self.grid, 160)
        self.grid.setColumnWidth(0, 300)
        sheet, choices = self.draft.sheet, self.draft.choices
        for number, key in enumerate(choices.columns):
            idle = not key and not sample(sheet, choices.header_row, number)
            self.grid.setColumnHidden(number + 1, idle or key == IGNORED)

    def _show_questions(self, questions: list[Question]) -> None:
        while self._questions.rowCount():
            self._questions.removeRow(0)
        self.answers = {}
        for question in questions:
            box = choice_box({text: key for key, text in question.options.items()})
            box.setPlaceholderText("Choose…")
            box.setCurrentIndex(box.findData(question.answer))
            box.setAccessibleName(question.text)
            box.activated.connect(
                lambda _, key=question.key, box=box: self.draft.answer(key, box.currentData())
            )
            self._questions.addRow(label(question.text, "" if question.answer else "warning"), box)
            self.answers[question.key] = box

    def _show_row(self, index: QModelIndex) -> None:
        number = self.cells.numbers[index.row()] if index.isValid() else 0
        self.detail.setText(f"Row {number}: {self.cells.verdict(number)}" if number else "")
        self.map.mark(number)

    def _toggle_rows(self) -> None:
        selection = self.grid.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        if numbers := {n for s in spans for n in self.cells.numbers[s.top() : s.bottom() + 1]}:
            self.draft.toggle_rows(numbers)
