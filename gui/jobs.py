"""Background work. Every callback runs on the window's thread."""

import threading
import time
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from model.errors import Cancelled, WaysideError


class Task:
    """One running job, as both its work and the window see it."""

    def __init__(self, title: str, post: Callable[[Callable[[], None]], None]) -> None:
        self.title = title
        self.stop = threading.Event()
        self.cancelled = False
        self.running = True
        self.fraction: float | None = None
        self.text = ""
        self.post = post  # runs a function on the window's thread

    def report(self, fraction: float | None = None, text: str = "") -> None:
        """Sets what the status bar shows. Cheap: call it as often as you like."""
        self.fraction, self.text = fraction, text

    def check(self) -> None:
        """For work with no partial result: ends it here if it has been asked to stop."""
        if self.stop.is_set():
            raise Cancelled

    def cancel(self) -> None:
        """Stops the work and drops its result. Setting `stop` alone keeps the result."""
        self.cancelled = True
        self.stop.set()


class Jobs(QObject):
    changed = Signal()  # a job began or ended
    failed = Signal(str)  # with a WaysideError that its caller did not ask for
    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: dict[Task, threading.Thread] = {}
        self._keyed: dict[str, Task] = {}
        self._closed = False
        self._posted.connect(self._run_posted, Qt.ConnectionType.QueuedConnection)

    @property
    def tasks(self) -> list[Task]:
        return list(self._threads)

    @property
    def idle(self) -> bool:
        return not self._threads

    def start(
        self,
        title: str,
        work: Callable[[Task], Any],
        done: Callable[[Any], object] | None = None,
        *,
        failed: Callable[[WaysideError], object] | None = None,
        ended: Callable[[], object] | None = None,
        key: str | None = None,
    ) -> Task:
        """Runs `work(task)` in a thread, then `done(result)` or `failed(error)`.

        `ended()` comes before either, whatever the outcome. A job with a title shows in the status
        bar, with a button that sets its `stop`. A job cancels the earlier one with the same `key`.
        """
        task = Task(title, self.post)

        def finish(result: Any, error: Exception | None) -> None:
            self._threads.pop(task).join()
            task.running = False
            self.changed.emit()
            if ended:
                ended()
            if task.cancelled or isinstance(error, Cancelled):
                return
            if isinstance(error, WaysideError):
                failed(error) if failed else self.failed.emit(str(error))
            elif error:
                raise error
            elif done:
                done(result)

        def run() -> None:
            outcome: tuple[Any, Exception | None]
            try:
                outcome = work(task), None
            except Exception as error:
                outcome = None, error
            self.post(lambda: finish(*outcome))

        if key:
            self.cancel(key)
            self._keyed[key] = task
        if not self._closed:
            self._threads[task] = threading.Thread(target=run, name=f"job {title}", daemon=True)
            self._threads[task].start()
            self.changed.emit()
        return task

    def post(self, function: Callable[[], object]) -> None:
        """From any thread: runs the function soon on the window's thread."""
        if not self._closed:
            self._posted.emit(function)

    def cancel(self, key: str) -> None:
        if task := self._keyed.pop(key, None):
            task.cancel()

    def cancel_all(self) -> None:
        for task in self._threads:
            task.cancel()

    def close(self, patience_seconds: float = 10) -> None:
        self._closed = True
        self.cancel_all()
        deadline = time.monotonic() + patience_seconds
        for thread in self._threads.values():
            thread.join(max(0, deadline - time.monotonic()))
        self._threads.clear()

    def _run_posted(self, function: Callable[[], object]) -> None:
        if not self._closed:
            function()
