"""The plan as documents: sheets, map files and papers to print."""
