"""Which steps undo and redo would act on, and which are taken back."""

from collections.abc import Iterable

from services.store.step import Step


class UndoStack:
    def __init__(self, steps: Iterable[Step]) -> None:
        self.undoable: list[int] = []
        self.redoable: list[int] = []
        self.undone: set[int] = set()
        for step in steps:
            self.note(step)

    def note(self, step: Step) -> None:
        if step.kind == "undo":
            self.redoable.append(self.undoable.pop())
            self.undone.add(self.redoable[-1])
        elif step.kind == "redo":
            self.undoable.append(self.redoable.pop())
            self.undone.remove(self.undoable[-1])
        elif step.undoable:
            self.undoable.append(step.number)
            self.redoable.clear()
