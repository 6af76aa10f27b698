"""A small dual simplex for cutting-plane LPs that are solved again many thousands of times.

The tree takes about twice as long on a warm-started HiGHS: see `benchmarks/simplex.py`.
No proof rests on its arithmetic: `bit_rows.certify` turns whatever duals it returns into a valid bound.
"""
