# Consecutive waypoints, both ends included, that cannot be tracked, or that a plan leaves out.

float64 first_waypoint
float64 last_waypoint
iklink/Cause cause
# The name of its stroke, or empty.
string stroke
# Both waypoints can be reached, and the stretch is only the way between them.
bool between
