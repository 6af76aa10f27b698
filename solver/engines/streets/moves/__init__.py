"""Good plans: annealing whose moves are priced with their routes."""
