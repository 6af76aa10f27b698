"""The Hopplan app and its command line."""
