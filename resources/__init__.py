"""Icons, themes and the phone page."""
