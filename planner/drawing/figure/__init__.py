"""The parts of an exported picture, in matplotlib."""
