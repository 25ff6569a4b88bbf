"""The compiled search: ruin and recreate under annealing. `entry` is the way in."""
