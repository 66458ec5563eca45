#!/bin/sh
# Install the package and the development tools into .venv, and run the tests. Arguments go to pytest;
# `-n 0` keeps the tests in one process.
set -eu
. "$(dirname "$0")/environment.sh"
install '.[dev]'
exec "$VENV/bin/python" -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup "$@"
