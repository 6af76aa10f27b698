"""Array types, and the compiler for inner loops."""
