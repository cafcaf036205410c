format: iklink-cell/1
robot_file: ../0.1.0/gantry.urdf
path_file: program.nc
arm_positions: { x: 0.1, "y": 0, z: 0.05, spindle: 0 }
position_tolerance_m: 0.005
max_acceleration: 5
tool_offset: [0, 0, 0, 3.141592653589793, 0, 0]
