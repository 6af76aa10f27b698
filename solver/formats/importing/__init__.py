"""From tables of any origin to one network: columns, values, merging, roles and prices."""
