# The stretch of the path between two waypoints.

uint32 first_waypoint
uint32 last_waypoint
