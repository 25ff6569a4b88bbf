"""Builds the packaged app and its installer: `python -m installer`."""
