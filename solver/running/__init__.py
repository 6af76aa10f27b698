"""The steps around an engine: loading the compiled code, a first plan, reports, and the checked result."""
