# A motion away from the path, from rest to rest: retract, free joint motion, approach.

# reconfiguration, travel or lead-in
string kind
# The planner that really ran.
string planner
trajectory_msgs/JointTrajectory trajectory
# The distances used, which are shorter than asked where there is no room.
float64 retract_m
float64 approach_m
# For a reconfiguration, what stops the segment before it, and the waypoint where it would have stopped.
iklink/Cause forced_by
float64 forced_at_waypoint
