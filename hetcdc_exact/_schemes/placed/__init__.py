"""The schedule for a placement that is given."""
