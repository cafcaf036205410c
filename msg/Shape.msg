# One solid of a scene object.

# box, sphere, cylinder or mesh
string kind
# The pose of its centre, or of a mesh's origin, in the object's frame. A quaternion of zeros is no turn.
geometry_msgs/Pose pose
# A box's x, y and z, a sphere's radius, or a cylinder's radius and then its length along z.
float64[] sizes_m
# For a mesh: x, y, z of each vertex, and the three vertices of each triangle, numbered from 0.
float64[] vertices_m
uint32[] triangles
