"""The method for a rule that no other method names."""
