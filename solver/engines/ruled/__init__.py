"""How `auto` proves a network under an operator's rules."""
