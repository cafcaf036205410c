# The iklink node beside MoveIt, for a UR5. config/iklink.yaml lists every parameter.
/**:
  ros__parameters:
    group: ur_manipulator
    # The one that UR's driver activates on Jazzy. It follows the pendant's speed slider.
    controller: scaled_joint_trajectory_controller
    require_move_group: true
    planner_id: RRTstar
