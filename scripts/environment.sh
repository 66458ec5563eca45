# Sourced by the other scripts. `install TARGET` installs this checkout into $VENV (default .venv),
# creating it with $PYTHON (default python3) if need be.
cd "$(dirname "$0")/.."
VENV=${VENV:-.venv}
PYTHON=${PYTHON:-python3}

install() {
    if ! "$VENV/bin/python" -m pip --version >/dev/null 2>&1; then
        "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || {
            echo "hetcdc-exact needs Python 3.11 or later; name one with PYTHON=python3.12" >&2
            exit 2
        }
        "$PYTHON" -m venv "$VENV"
    fi
    echo "Installing into $VENV ..." >&2
    # The strict mode links each source file into build/, where type checkers can follow. An edit takes effect
    # at once; a new file does when a script is run again.
    "$VENV/bin/python" -m pip install --quiet --disable-pip-version-check \
        --config-settings editable_mode=strict --editable "$1"
}
