#!/bin/sh
# Obstacles: the weld of the first example, now with its table, the pipe and a post in the scene.
# The search keeps only postures that clear them, here by 5 mm. Without a scene, the elbow may dip below the table.
. "$(dirname "$0")/common.sh"

node "$examples/paths.js" weld > weld.csv
iklink plan --robot "$robots/ur5.urdf" --base base_link --tip tool0 --tcp 0,0,0.15,0,0,0 \
  --path weld.csv --speed 0.02 --max-acceleration 5 --scene "$examples/cell.scene" --padding 0.005 \
  --out cell.json --report cell.html
