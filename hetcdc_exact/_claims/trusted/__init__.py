"""The checker: all the code that a `proved` rests on. It imports nothing else of this project."""
