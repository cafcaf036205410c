# What stops the arm from holding a pose, or from moving on to the next.

# reach, orientation, joint-limit, joint-speed, collision or singularity. Empty for no cause.
# A stretch that a plan leaves out may also have approach, no-motion or dependent.
string kind
string message
# For joint-limit and joint-speed.
string joint
# For collision, the two links or scene objects.
string[] bodies
# For reach.
float64 excess_m
# For orientation.
float64 error_rad
# For collision, the distance between two bodies that come too near and do not touch. Otherwise 0.
float64 gap_m
