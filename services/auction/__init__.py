"""Bundles on offer, and the bids on them."""
