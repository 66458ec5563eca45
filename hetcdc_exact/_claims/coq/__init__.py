"""Claims and their derivations, written out as a Coq project."""
