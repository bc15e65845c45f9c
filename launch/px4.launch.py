"""A mission on PX4 SITL: an instance of the build that PX4_DIR names and a bridge for each vehicle, and the planner."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, ExecuteProcess, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import ExecutableInPackage

from launch import LaunchDescription
from uav_mission_planner.autopilot.sitl import Options
from uav_mission_planner.formats.mission import load_mission
from uav_mission_planner.ros.px4_flight import bridge_parameters, planner_parameters

PACKAGE = "uav_mission_planner"
SHARE = Path(__file__).parent.parent


def node(executable, name, parameters):
    """Text stays text: a vehicle may be called 007."""
    typed = {key: ParameterValue(value, value_type=type(value)) for key, value in parameters.items()}
    return Node(package=PACKAGE, executable=executable, name=name, parameters=[typed], output="screen")


def processes(context):
    given = context.launch_configurations
    mission_file = Path(given["mission_file"])
    options = Options(given["simulator"], float(given["speed"]), int(given["first_port"]))
    flags = [f"--{name.replace('_', '-')}={given[name]}" for name in ("simulator", "speed", "first_port", "out")]
    command = [ExecutableInPackage("px4_flight", PACKAGE), str(mission_file), "--no-nodes", *flags]
    bridges = [
        node("mavlink_bridge", f"bridge_{index}", bridge_parameters(index, vehicle.id, options))
        for index, vehicle in enumerate(load_mission(mission_file).vehicles)
    ]
    planner = node("mission_planner", "mission_planner", planner_parameters(mission_file, options))
    return [ExecuteProcess(cmd=command, output="screen", on_exit=Shutdown()), planner, *bridges]


def generate_launch_description():
    arguments = [
        ("mission_file", str(SHARE / "examples" / "survey.yaml"), "Each of its vehicles gets an instance."),
        ("simulator", "sih", "sih or gazebo."),
        ("speed", "1", "Times real time."),
        ("first_port", "14540", "Where the first bridge listens, on loopback."),
        ("out", "out/px4", "The folder for PX4's logs."),
    ]
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments]
    return LaunchDescription([*declared, OpaqueFunction(function=processes)])
