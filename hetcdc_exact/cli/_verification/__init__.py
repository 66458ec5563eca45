"""The reports of ``hetcdc verify``."""
