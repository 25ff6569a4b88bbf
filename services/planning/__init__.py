"""Turns a day into a plan."""
