# The iklink node beside MoveIt, for Sawyer. config/iklink.yaml lists every parameter.
/**:
  ros__parameters:
    group: right_arm
    # Sawyer has no vendor ROS 2 driver. Name the controller of the one that you use.
    controller: joint_trajectory_controller
    require_move_group: true
    planner_id: RRTstar
