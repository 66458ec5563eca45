#!/bin/sh
# Install the package into .venv, and run the paper's example.
set -eu
. "$(dirname "$0")/environment.sh"
install .
"$VENV/bin/hetcdc" load --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24
echo
"$VENV/bin/hetcdc" sizes --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24
printf '\nTo use hetcdc in this shell: . %s/bin/activate\n' "$VENV" >&2
