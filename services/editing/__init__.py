"""The dispatcher's own changes to a plan, and answers to 'Why?'."""
