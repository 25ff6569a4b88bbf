"""Other programs' problem files, turned into the plain data of a day file."""
