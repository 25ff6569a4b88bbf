"""The stored day: one SQLite file holding a journal of everything that happened."""
