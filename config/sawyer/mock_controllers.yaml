# ros2_control for mock_hardware:=true. The controller has the name that iklink.yaml gives.
controller_manager:
  ros__parameters:
    update_rate: 100
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    joint_trajectory_controller:
      type: joint_trajectory_controller/JointTrajectoryController

joint_trajectory_controller:
  ros__parameters:
    joints: [right_j0, right_j1, right_j2, right_j3, right_j4, right_j5, right_j6]
    command_interfaces: [position]
    state_interfaces: [position, velocity]
