"""``python -m hetcdc_exact`` is the ``hetcdc`` command."""

from hetcdc_exact.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
