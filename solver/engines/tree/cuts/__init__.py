"""The families of cuts, and the compiled search for violated ones."""
