"""How much a file may hold. Each limit is far above real use, and is refused quickly."""

MEGABYTE = 1_000_000
DAY_FILE_BYTES = 250 * MEGABYTE  # packed or unpacked
SHEET_FILE_BYTES = 100 * MEGABYTE
UNPACKED_WORKBOOK_BYTES = 400 * MEGABYTE
NESTING = 32
ROWS = 200_000
COLUMNS = 200
CELLS = 10_000_000
