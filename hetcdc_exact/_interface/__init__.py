"""Public functions that join layers which may not import each other."""
