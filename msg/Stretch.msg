# Consecutive waypoints, both ends included, that cannot be tracked for one reason.

float64 first_waypoint
float64 last_waypoint
iklink/Cause cause
