"""Which steps undo and redo would act on, and which are taken back."""

from collections.abc import Iterable
from dataclasses import replace

from services.store.step import LIVE, Step


class UndoStack:
    def __init__(self, steps: Iterable[Step]) -> None:
        self.undoable: list[Step] = []
        self.redoable: list[Step] = []
        self.undone: set[int] = set()
        for step in steps:
            self.note(step)

    def note(self, step: Step) -> None:
        if step.kind == "undo":
            self.redoable.append(self.undoable.pop())
            self.undone.add(self.redoable[-1].number)
        elif step.kind == "redo":
            self.undoable.append(self.redoable.pop())
            self.undone.remove(self.undoable[-1].number)
        elif step.undoable:
            self.undoable.append(replace(step, events=()))
            self.redoable.clear()
        elif step.source == LIVE:
            self.undoable.clear()
            self.redoable.clear()
