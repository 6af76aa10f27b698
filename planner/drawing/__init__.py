"""Turns a network and its plan into one `Scene`, and a scene into pictures and reports."""
