#!/bin/sh
# The `grassland` command of a bundle.
unset PYTHONHOME
PYTHONNOUSERSITE=1 PYTHONPATH="$(cd "$(dirname "$0")" && pwd)/lib" exec python@VERSION@ -m grassland "$@"
