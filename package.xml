<?xml version="1.0"?>
<package format="3">
  <name>iklink</name>
  <version>0.1.0</version>
  <description>Tracks a robot tool path with the fewest arm reconfigurations</description>
  <maintainer email="maintainers@iklink.invalid">The iklink project</maintainer>
  <license>MIT</license>

  <!-- Node.js 20.20.2 or later is needed too, with npm. Most distributions package an older one. -->
  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>

  <depend>action_msgs</depend>
  <depend>builtin_interfaces</depend>
  <depend>geometry_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>trajectory_msgs</depend>

  <!-- The rclnodejs addon links against these. -->
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_lifecycle</depend>

  <!-- Their JavaScript classes are generated while building. The node starts without the last three. -->
  <depend>visualization_msgs</depend>
  <depend>control_msgs</depend>
  <depend>moveit_msgs</depend>
  <depend>tf2_msgs</depend>

  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>rosidl_default_runtime</exec_depend>
  <exec_depend>xacro</exec_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
