# Shared by the examples: finds the command and the robots, and moves to the folder that the results go to.
set -eu
examples=$(cd "$(dirname "$0")" && pwd)
robots=$examples/../config/robots
iklink() { node "$examples/../dist/cli/main.js" "$@"; }
mkdir -p out/examples
cd out/examples
echo "Results go to $PWD"
