"""Ways to decide what is left of a day, given that more is still to come."""
