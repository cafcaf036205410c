# What a URDF cannot say, in MoveIt's layout: accelerations in rad/s^2, as in Rethink's medium setting.
# The speeds are the URDF's. Rethink's medium setting also keeps to about half of those.
joint_limits:
  right_j0:
    has_acceleration_limits: true
    max_acceleration: 3.5
  right_j1:
    has_acceleration_limits: true
    max_acceleration: 2.5
  right_j2:
    has_acceleration_limits: true
    max_acceleration: 5.0
  right_j3:
    has_acceleration_limits: true
    max_acceleration: 5.0
  right_j4:
    has_acceleration_limits: true
    max_acceleration: 5.0
  right_j5:
    has_acceleration_limits: true
    max_acceleration: 5.0
  right_j6:
    has_acceleration_limits: true
    max_acceleration: 5.0
