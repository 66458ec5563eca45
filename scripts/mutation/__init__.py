"""Mutation testing of the three checkers: put one small fault in at a time, and see that a test fails."""
