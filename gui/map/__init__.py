"""The map, its layers and its mouse tools."""
