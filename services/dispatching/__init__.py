"""The rules behind the window's own forms and buttons."""
