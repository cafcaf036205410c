#!/bin/sh
# `npm run -s ros -- COMMAND...`. A shell script, so that the command replaces it and gets each signal exactly once.
if [ $# -eq 0 ]; then
  echo "Usage: npm run -s ros -- COMMAND [ARGUMENT...]    for example: npm run -s ros -- iklink serve" >&2
  exit 2
fi
exports=$(node "$(dirname "$0")/rosEnvironment.js" </dev/null) || exit
eval "$exports"
# npm has moved to the package's root, but the caller's file names are relative to where the caller stood.
if [ "${npm_lifecycle_event-}" = ros ]; then
  cd "${INIT_CWD:-.}" || exit
  unset npm_lifecycle_event
fi
exec "$@"
