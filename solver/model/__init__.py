"""Networks and plans as plain data. This layer knows no file and no engine."""
