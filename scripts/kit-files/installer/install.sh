#!/bin/sh
# Usage: install.sh [FOLDER]. PYTHON may name the interpreter.
for python in "${PYTHON:-python@PYTHON@}" python3; do
    if "$python" -c pass 2>/dev/null; then
        exec "$python" -I "$(dirname -- "$0")/install.py" "$@"
    fi
done
echo "Install 64-bit Python @PYTHON@ first. See README.txt." >&2
exit 1
