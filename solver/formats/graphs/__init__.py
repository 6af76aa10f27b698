"""Graphs: the formats of graph tools, and those of the research libraries."""
