"""The ``hetcdc`` command. Its flags and JSON keys are public; the modules of this package are not."""

from hetcdc_exact.cli._app import main

__all__ = ["main"]
