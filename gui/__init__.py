"""The window. No business rule lives here."""
