"""Look for a cluster on which a statement fails. ``hunt`` does the looking, and starts with ``corners``."""
