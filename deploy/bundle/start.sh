#!/bin/sh
# Start the server and open the browser.
exec sh "$(dirname "$0")/grassland.sh" serve --https --open "$@"
