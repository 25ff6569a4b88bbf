"""Distances, times and paths along the streets of a map."""
