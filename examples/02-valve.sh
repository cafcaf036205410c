#!/bin/sh
# Reconfigurations: no wrist turns for ever, so a Sawyer must let go of the wheel, back off 8 cm, unwind and grip again.
# The summary says which joint forces it.
. "$(dirname "$0")/common.sh"

node "$examples/paths.js" valve > valve.csv
iklink plan --robot "$robots/sawyer.urdf" --base base --tip right_hand \
  --path valve.csv --speed 0.1 --turn-speed 1 --max-acceleration 3 --retract 0.08 --out valve.json --report valve.html
