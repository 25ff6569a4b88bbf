"""Reading days, plans and sheets."""
