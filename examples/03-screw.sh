#!/bin/sh
# Tool freedom: with a plain screwdriver the arm must make every turn itself. With a powered one, the tool's roll is
# free and the same path needs no reconfiguration.
. "$(dirname "$0")/common.sh"

node "$examples/paths.js" screw > screw.csv
screw() {
  iklink plan --robot "$robots/sawyer.urdf" --base base --tip right_hand \
    --path screw.csv --speed 0.005 --turn-speed 2 --max-acceleration 3 "$@"
}
screw --out screw.json
screw --out screw-free.json --free-roll
