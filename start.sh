#!/bin/sh
# Install (the first time), start the server and open the browser.
unset PYTHONHOME PYTHONPATH
exec python3 "$(dirname "$0")/scripts/dev.py" run --https --open "$@"
