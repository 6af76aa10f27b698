"""Steiner trees: λ = 1, no hop limit, and no facility left to choose. Reductions and dual ascent need no LP.

Everything here holds under no rule. The root and the open facilities are the *terminals*.
"""
