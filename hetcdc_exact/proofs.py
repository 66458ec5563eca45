"""Lets a checkout import its top-level ``proofs/`` folder as ``hetcdc_exact.proofs``.

Once installed, that folder lies beside this file, and Python prefers a package to a module of the same name.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from proofs import *  # noqa: F403

_spec = spec_from_file_location(__name__, Path(__file__).parent.parent / "proofs" / "__init__.py")
assert _spec is not None and _spec.loader is not None
sys.modules[__name__] = module_from_spec(_spec)
_spec.loader.exec_module(sys.modules[__name__])
