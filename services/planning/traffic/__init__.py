"""Plans under random delays: what drivers do when late, simulation, and robust planning."""
