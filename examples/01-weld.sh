#!/bin/sh
# A first plan: a UR5 takes a 15 cm torch once round a pipe at 2 cm/s. Open weld.html to watch it.
. "$(dirname "$0")/common.sh"

node "$examples/paths.js" weld > weld.csv
iklink plan --robot "$robots/ur5.urdf" --base base_link --tip tool0 --tcp 0,0,0.15,0,0,0 \
  --path weld.csv --speed 0.02 --max-acceleration 5 --out weld.json --report weld.html
