# A part of a transition's trajectory, from rest to rest.

# In a rapid the tool follows the path's own travel moves. In a retract it backs off from the path in a straight line,
# and in an approach it comes back so. In a free move the arm takes any route that is clear.
string kind
# Indices into the trajectory's points. A move begins on the point where the one before it ends.
uint32 first_point
uint32 last_point
