"""Finding where an address is."""
