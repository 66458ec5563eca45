"""The search for bounds on the least load of one given placement. Nothing here is trusted."""
