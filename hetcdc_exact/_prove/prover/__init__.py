"""Look for a proof of a statement that comes with no hints."""
