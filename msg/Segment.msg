# One unbroken motion along the path, from rest to rest.

# Numbered as the goal's poses, from 0. A fraction lies inside a step.
float64 first_waypoint
float64 last_waypoint
trajectory_msgs/JointTrajectory trajectory
# When the trajectory passes each waypoint, and an end that lies inside a step.
float64[] waypoint_times_s
# The posture at each of those times, row after row, in the order of trajectory.joint_names.
float64[] waypoint_positions
iklink/Slowdown[] slowdowns
# The waypoint of each of waypoint_times_s. These never count on past the end of a closed path.
float64[] waypoints
# The name of the stroke that it is a part of.
string stroke
# The number of the program's tool that it is run with, or -1 if the plan does not number its tools.
int32 tool
# How long the arm rests in it for processes to start, beyond the path's own dwells.
float64 start_up_seconds
