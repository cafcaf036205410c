# One of a program's tools. A field left at zero or empty takes the goal's field of the same name.

# The tool's number in the program.
uint32 number
# x, y, z, roll, pitch, yaw
float64[] tool_offset
float64 tool_radius_m
# The load's mass in kg, then x, y, z of its centre in the tip link.
float64[] payload
float64 start_up_s
# A start-up time of zero, which start_up_s cannot say.
bool no_start_up
