"""Writes a day as the tables that the kernel searches."""
