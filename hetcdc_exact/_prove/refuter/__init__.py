"""Look for a cluster on which a statement fails."""
