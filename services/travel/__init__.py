"""Distances, times and paths between places."""
