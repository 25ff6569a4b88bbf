"""Everything Wayside does, without Qt."""
