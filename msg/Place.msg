# A place on the path that an error or a warning names.

# The name of the stroke, or empty if it is not known.
string stroke
# Numbered as the goal's poses, from 0, or -1 if it is not known.
float64 waypoint
# The line of the path file, counted from 1, or 0 if it is not known.
uint32 line
