"""Jumping through the history, by undo and redo."""

import threading

from services.store.open_day import OpenDay


def go_to(day: OpenDay, number: int, stop: threading.Event) -> None:
    """Leaves the dispatcher's steps up to this one standing, and those after it undone."""
    while not stop.is_set():
        done, undone = day.undo_numbers()
        if done and done[-1] > number:
            day.undo()
        elif undone and undone[-1] <= number:
            day.redo()
        else:
            return
