"""The mission_planner node, with the shipped parameters."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import LifecycleNode, Node

from launch import LaunchDescription

CONFIG = Path(__file__).parent.parent / "config"


def planner(context):
    """An argument that is left empty does not override the parameter file."""
    given = context.launch_configurations
    overrides = {name: given[name] for name in ("mission_file", "state_file") if given[name]}
    if given["use_sim_time"]:
        overrides["use_sim_time"] = IfCondition(given["use_sim_time"]).evaluate(context)
    node = LifecycleNode(
        package="uav_mission_planner",
        executable="mission_planner",
        name="mission_planner",
        namespace=given["namespace"],
        parameters=[given["params_file"], overrides],
        remappings=[("wind", given["wind_topic"])],
        respawn=IfCondition(given["respawn"]).evaluate(context),
        respawn_delay=1.0,
        output="screen",
    )
    return [node]


def generate_launch_description():
    arguments = [
        ("mission_file", "", "A mission to start with."),
        ("state_file", "", "Where to keep what a restart needs."),
        ("params_file", str(CONFIG / "planner.yaml"), "The node's parameters."),
        ("namespace", "", "Of the node and its topics."),
        ("wind_topic", "wind", "For example /mavros/wind_estimation."),
        ("use_sim_time", "", "true follows /clock."),
        ("respawn", "false", "Restart the node if it dies. Give a state_file too."),
        ("rviz", "false", "Also start RViz."),
    ]
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        namespace=LaunchConfiguration("namespace"),
        arguments=["-d", str(CONFIG / "planner.rviz")],
        condition=IfCondition(LaunchConfiguration("rviz")),
    )
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments]
    return LaunchDescription([*declared, OpaqueFunction(function=planner), rviz])
