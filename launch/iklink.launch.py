"""The iklink node alone. It plans transitions with its embedded planner, and needs no MoveIt."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

FILES = {
    "srdf_file": "The SRDF, for goals that give none",
    "joint_limits_file": "MoveIt's joint_limits.yaml, for goals that give none",
    "scene_file": "A .scene file whose obstacles every goal avoids",
}


def generate_launch_description():
    arguments = {
        "params_file": "A copy of config/iklink.yaml with your settings. The other arguments go over it",
        "controller": "The controller that runs a goal with execute",
        **FILES,
    }
    declarations = [DeclareLaunchArgument(name, default_value="", description=text) for name, text in arguments.items()]
    return LaunchDescription([*declarations, OpaqueFunction(function=nodes)])


def nodes(context):
    def argument(name):
        return LaunchConfiguration(name).perform(context)

    def existing_file(name):
        # launch_ros would only warn of a missing parameter file, and the cell's settings would be left out.
        return str(Path(argument(name)).expanduser().resolve(strict=True))

    parameters = [existing_file("params_file")] if argument("params_file") else []
    parameters += [{name: existing_file(name)} for name in FILES if argument(name)]
    if argument("controller"):
        parameters.append({"controller": argument("controller")})
    return [Node(package="iklink", executable="iklink", arguments=["serve"], parameters=parameters, output="screen")]
