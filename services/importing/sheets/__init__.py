"""Turns a spreadsheet, as people really save it, into orders, vans, drivers or bids."""

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
