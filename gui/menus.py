"""The order of the menus, of the groups in each, and of the toolbar."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar

# A separator stands between groups. A group that is not named here goes before the last one.
MENUS = {
    "&File": ("open", "import", "export", "backup", "quit"),
    "&Edit": ("undo", "selection", "control", "settings"),
    "&View": ("zoom", "map", "panels", "layout"),
    "&Day": ("add", "terms", "travel"),
    "&Auction": ("offer", "bids", "decide", "study"),
    "&Plan": ("plan", "study", "settings"),
    "&Live": ("run", "events", "replay", "phones"),
    "&Help": ("manual", "about"),
}
TOOLBAR = ("File", "Edit", "Day", "Auction", "Plan", "Live", "View", "Help")


class Sections:
    """Keeps a menu's or toolbar's actions in their groups, in whatever order they are added."""

    def __init__(self, target: QMenu | QToolBar, groups: tuple[str, ...]) -> None:
        self.target = target
        self._order = list(groups)
        self._separators: dict[str, QAction] = {}  # each stands at the head of its group

    def add(self, action: QAction, group: str) -> None:
        if group not in self._order:
            self._order.insert(len(self._order) - 1, group)
        later = self._order[self._order.index(group) + 1 :]
        following = next((self._separators[g] for g in later if g in self._separators), None)
        if group not in self._separators:
            self._separators[group] = separator = QAction(self.target)
            separator.setSeparator(True)
            self._insert(separator, following)
            first = self.target.actions()[0]
            for each in self._separators.values():
                each.setVisible(each is not first)
        self._insert(action, following)

    def _insert(self, action: QAction, before: QAction | None) -> None:
        if before:
            self.target.insertAction(before, action)
        else:
            self.target.addAction(action)


def give_mnemonics(menu: QMenu) -> None:
    """Sees to it that each entry has a letter of its own, whoever added it."""
    entries = [action for action in menu.actions() if action.text()]
    taken: set[str] = set()
    needy = []
    for action in entries:
        _, _, rest = action.text().partition("&")
        if not rest or rest[0].lower() in taken:
            needy.append(action)
        taken.update(rest[:1].lower())
    for action in sorted(needy, key=lambda action: len(action.text())):  # least choice first
        text = action.text().replace("&", "")
        free = (n for n, sign in enumerate(text) if sign.isalpha() and sign.lower() not in taken)
        if (
            position := min(free, key=lambda n: text[:n][-1:].strip() != "", default=None)
        ) is not None:
            taken.add(text[position].lower())
            action.setText(f"{text[:position]}&{text[position:]}")
