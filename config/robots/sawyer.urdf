<?xml version="1.0"?>
<!--
  Rethink Robotics Sawyer, with the dimensions, limits, frames and names that its maker publishes, and no pedestal.
  Cylinders and a box stand for the housings and the screen. They suit the demo and first plans; for a real arm, use
  the description that the robot itself serves, which has its calibration.
-->
<robot name="sawyer">
  <material name="red"><color rgba="0.72 0.11 0.12 1" /></material>
  <material name="dark"><color rgba="0.2 0.2 0.22 1" /></material>

  <link name="base" />

  <joint name="right_arm_mount" type="fixed">
    <parent link="base" /><child link="right_arm_base_link" />
    <origin xyz="0 0 0" rpy="0 0 0" />
  </joint>
  <link name="right_arm_base_link">
    <visual><origin xyz="0 0 0.04" />
      <geometry><cylinder radius="0.09" length="0.08" /></geometry><material name="dark" /></visual>
    <collision><origin xyz="0 0 0.04" />
      <geometry><cylinder radius="0.09" length="0.08" /></geometry></collision>
  </link>

  <joint name="right_j0" type="revolute">
    <parent link="right_arm_base_link" /><child link="right_l0" />
    <origin xyz="0 0 0.08" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.0503" upper="3.0503" velocity="1.74" effort="80" />
  </joint>
  <link name="right_l0">
    <visual><origin xyz="0 0 0.145" />
      <geometry><cylinder radius="0.07" length="0.29" /></geometry><material name="red" /></visual>
    <visual><origin xyz="0.081 -0.005 0.237" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.065" length="0.11" /></geometry><material name="red" /></visual>
    <collision><origin xyz="0 0 0.145" />
      <geometry><cylinder radius="0.07" length="0.29" /></geometry></collision>
    <collision><origin xyz="0.081 -0.005 0.237" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.065" length="0.11" /></geometry></collision>
  </link>

  <!-- The head is no part of the arm's chain, but it turns with right_j0 and the arm can hit it. -->
  <joint name="head_pan" type="revolute">
    <parent link="right_l0" /><child link="head" />
    <origin xyz="0 0 0.2965" rpy="0 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-5.0952" upper="0.9064" velocity="1.8" effort="8" />
  </joint>
  <link name="head">
    <visual><origin xyz="0 0 0.115" />
      <geometry><cylinder radius="0.03" length="0.23" /></geometry><material name="red" /></visual>
    <visual><origin xyz="0.02 0 0.11" />
      <geometry><box size="0.03 0.24 0.16" /></geometry><material name="dark" /></visual>
    <collision><origin xyz="0 0 0.115" />
      <geometry><cylinder radius="0.03" length="0.23" /></geometry></collision>
    <collision><origin xyz="0.02 0 0.11" />
      <geometry><box size="0.03 0.24 0.16" /></geometry></collision>
  </link>

  <joint name="right_j1" type="revolute">
    <parent link="right_l0" /><child link="right_l1" />
    <origin xyz="0.081 0.05 0.237" rpy="-1.5707963267948966 1.5707963267948966 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.8095" upper="2.2736" velocity="1.328" effort="80" />
  </joint>
  <link name="right_l1">
    <visual><origin xyz="0 0 0.095" />
      <geometry><cylinder radius="0.065" length="0.19" /></geometry><material name="red" /></visual>
    <visual><origin xyz="0 -0.07 0.1425" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.056" length="0.14" /></geometry><material name="red" /></visual>
    <collision><origin xyz="0 0 0.095" />
      <geometry><cylinder radius="0.065" length="0.19" /></geometry></collision>
    <collision><origin xyz="0 -0.07 0.1425" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.056" length="0.14" /></geometry></collision>
  </link>

  <joint name="right_j2" type="revolute">
    <parent link="right_l1" /><child link="right_l2" />
    <origin xyz="0 -0.14 0.1425" rpy="1.5707963267948966 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.0426" upper="3.0426" velocity="1.957" effort="40" />
  </joint>
  <link name="right_l2">
    <visual><origin xyz="0 0 0.13" />
      <geometry><cylinder radius="0.052" length="0.26" /></geometry><material name="red" /></visual>
    <visual><origin xyz="0 0.0065 0.26" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.056" length="0.097" /></geometry><material name="red" /></visual>
    <collision><origin xyz="0 0 0.13" />
      <geometry><cylinder radius="0.052" length="0.26" /></geometry></collision>
    <collision><origin xyz="0 0.0065 0.26" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.056" length="0.097" /></geometry></collision>
  </link>

  <joint name="right_j3" type="revolute">
    <parent link="right_l2" /><child link="right_l3" />
    <origin xyz="0 -0.042 0.26" rpy="-1.5707963267948966 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-3.0439" upper="3.0439" velocity="1.957" effort="40" />
  </joint>
  <link name="right_l3">
    <visual><origin xyz="0 0 -0.0875" />
      <geometry><cylinder radius="0.054" length="0.175" /></geometry><material name="red" /></visual>
    <visual><origin xyz="0 -0.0625 -0.1265" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.046" length="0.125" /></geometry><material name="red" /></visual>
    <collision><origin xyz="0 0 -0.0875" />
      <geometry><cylinder radius="0.054" length="0.175" /></geometry></collision>
    <collision><origin xyz="0 -0.0625 -0.1265" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.046" length="0.125" /></geometry></collision>
  </link>

  <joint name="right_j4" type="revolute">
    <parent link="right_l3" /><child link="right_l4" />
    <origin xyz="0 -0.125 -0.1265" rpy="1.5707963267948966 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-2.9761" upper="2.9761" velocity="3.485" effort="9" />
  </joint>
  <link name="right_l4">
    <visual><origin xyz="0 0 0.1375" />
      <geometry><cylinder radius="0.043" length="0.275" /></geometry><material name="red" /></visual>
    <visual><origin xyz="0 -0.007 0.275" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.046" length="0.076" /></geometry><material name="red" /></visual>
    <collision><origin xyz="0 0 0.1375" />
      <geometry><cylinder radius="0.043" length="0.275" /></geometry></collision>
    <collision><origin xyz="0 -0.007 0.275" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.046" length="0.076" /></geometry></collision>
  </link>

  <joint name="right_j5" type="revolute">
    <parent link="right_l4" /><child link="right_l5" />
    <origin xyz="0 0.031 0.275" rpy="-1.5707963267948966 0 0" />
    <axis xyz="0 0 1" />
    <limit lower="-2.9761" upper="2.9761" velocity="3.485" effort="9" />
  </joint>
  <link name="right_l5">
    <visual><origin xyz="0 0 0.075" />
      <geometry><cylinder radius="0.046" length="0.15" /></geometry><material name="red" /></visual>
    <visual><origin xyz="0 -0.0375 0.1053" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.044" length="0.075" /></geometry><material name="red" /></visual>
    <collision><origin xyz="0 0 0.075" />
      <geometry><cylinder radius="0.046" length="0.15" /></geometry></collision>
    <collision><origin xyz="0 -0.0375 0.1053" rpy="1.5707963267948966 0 0" />
      <geometry><cylinder radius="0.044" length="0.075" /></geometry></collision>
  </link>

  <joint name="right_j6" type="revolute">
    <parent link="right_l5" /><child link="right_l6" />
    <origin xyz="0 -0.11 0.1053" rpy="-1.5707963267948966 -0.17453 3.1416" />
    <axis xyz="0 0 1" />
    <limit lower="-4.7124" upper="4.7124" velocity="4.545" effort="9" />
  </joint>
  <link name="right_l6">
    <visual><origin xyz="0 0 -0.00525" />
      <geometry><cylinder radius="0.045" length="0.0595" /></geometry><material name="dark" /></visual>
    <collision><origin xyz="0 0 -0.00525" />
      <geometry><cylinder radius="0.045" length="0.0595" /></geometry></collision>
  </link>

  <!-- On the face of the tool plate, with z pointing out of it. -->
  <joint name="right_hand" type="fixed">
    <parent link="right_l6" /><child link="right_hand" />
    <origin xyz="0 0 0.0245" rpy="0 0 1.5707963267948966" />
  </joint>
  <link name="right_hand" />
</robot>
