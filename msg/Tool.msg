# The tool that a plan was made for.

# The tool's pose in the tip link, as the goal's tool_offset takes it. Empty if the plan does not say.
float64[] offset
# As the goal's payload takes it. Empty if the joints' efforts were not checked.
float64[] payload
# Its number in the program. It counts only in a summary's list of tools.
int32 number
