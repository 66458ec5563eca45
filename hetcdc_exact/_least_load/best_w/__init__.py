"""The search for the function assignment with the least load, and for a bound that holds for every one."""
