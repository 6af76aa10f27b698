"""Streets as a graph: how nodes join them, the ways along them, and what a plan lays in them."""
