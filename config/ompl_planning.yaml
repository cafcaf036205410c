# MoveIt's OMPL pipeline. RRT* runs only if it is both defined under planner_configs and listed under the group:
# otherwise MoveIt runs RRTConnect in its place, and says so only in its log.
planning_plugins:
  - ompl_interface/OMPLPlanner
request_adapters:
  - default_planning_request_adapters/ResolveConstraintFrames
  - default_planning_request_adapters/ValidateWorkspaceBounds
  - default_planning_request_adapters/CheckStartStateBounds
  - default_planning_request_adapters/CheckStartStateCollision
response_adapters:
  - default_planning_response_adapters/AddTimeOptimalParameterization
  - default_planning_response_adapters/ValidateSolution

planner_configs:
  # It improves each route for the whole of iklink's planning_time_s.
  RRTstar:
    type: geometric::RRTstar
    goal_bias: 0.05

# The fraction is the step at which edges are checked, as a share of the summed joint ranges. MoveIt's own 0.01 is
# 0.69 rad on a UR5, which steps over thin obstacles. These are about 0.07 rad.
ur_manipulator:
  planner_configs: [RRTstar]
  longest_valid_segment_fraction: 0.001
right_arm:
  planner_configs: [RRTstar]
  longest_valid_segment_fraction: 0.0015
