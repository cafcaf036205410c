#!/bin/sh
# A weld on a positioner, from a robot's URDF, a torch's mesh, a part's mesh and a table of seams, all used as they come.
# The positioner's face is the base, so the path and the part ride on it. To try the URDF of your own cell, give it and that
# link: sh examples/07-positioner.sh /full/path/cell.urdf positioner_tool0
. "$(dirname "$0")/common.sh"

node "$examples/weldment.js"
iklink plan --robot "${1:-positioner.urdf}" --base "${2:-faceplate}" --tip tool0 \
  --tool torch.stl --tcp 0.05,0,0.2266,0,0.5236,0 --part bracket.stl --path seams.csv --normals against \
  --speed 0.01 --start-up 0.3 --max-acceleration 3 \
  --save-cell positioner.yaml --out positioner.json --report positioner.html
