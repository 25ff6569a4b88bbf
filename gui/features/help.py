"""The manual, and About."""

from functools import partial

from gui.window import Window


def install(window: Window) -> None:
    add = partial(window.add_action, "Help")
    manual, about = partial(_show_manual, window), partial(_show_about, window)
    add("&Manual", manual, name="manual", group="manual", shortcut="F1", icon="help")
    add("&About Wayside", about, name="about", group="about", icon="info")


def _show_manual(window: Window) -> None:
    from gui.dialogs.manual import Manual

    manual = window.findChild(Manual) or Manual(window)
    manual.show()
    manual.raise_()
    manual.activateWindow()


def _show_about(window: Window) -> None:
    from gui.dialogs.about import About

    About(window).open()
