"""Tables: CSV, workbooks and lists of JSON objects."""
