"""Street maps: read from an OpenStreetMap extract, or generated."""
