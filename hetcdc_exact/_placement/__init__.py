"""A placement that the user gives: what it is, and how it is read from a table or from Python values."""
