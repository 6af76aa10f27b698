"""A small dual simplex for cutting-plane LPs that are solved again many thousands of times.

No proof rests on its arithmetic: `bit_rows.certify` turns whatever duals it returns into a valid bound.
"""
