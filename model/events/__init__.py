"""Everything that can happen to a day. Each module holds one family of events."""
