"""iklink beside MoveIt, for a UR5. It takes the arguments of beside_moveit.launch.py."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource


def generate_launch_description():
    source = PythonLaunchDescriptionSource(str(Path(__file__).with_name("beside_moveit.launch.py")))
    return LaunchDescription([IncludeLaunchDescription(source, launch_arguments=[("robot", "ur5")])])
