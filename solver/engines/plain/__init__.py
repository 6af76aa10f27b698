"""How `auto` proves the paper's problem: the choice of a tree, and the sharing of two cores."""
