"""Chooses links and their routes together, for diverse streets and for a trench price."""
