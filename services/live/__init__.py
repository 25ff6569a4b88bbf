"""Running a day: facts come in, the plan follows, and all of it can be replayed."""
