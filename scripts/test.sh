#!/bin/sh
# Install the package and the development tools into .venv, and run the tests. Arguments go to pytest.
set -eu
. "$(dirname "$0")/environment.sh"
install '.[dev]'
exec "$VENV/bin/python" -m pytest "$@"
