# An obstacle, the tool's body or the part.

string name
# Empty for an obstacle, which is given in the URDF's root link.
# A tool is given in the tip link. A part is the work: it is given in the path's frame, and moves with the placement.
string role
# For a tool, the number of the program's tool that has this body. With 0, every tool has it.
uint32 tool_number
# Only the tool with the number 0 has this body, which tool_number cannot say.
bool for_tool_zero
iklink/Shape[] shapes
