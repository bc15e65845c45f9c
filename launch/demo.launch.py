"""A mission flown by the built-in simulator: the planner, and a bridge for each aircraft, on loopback."""

from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchDescription
from uav_mission_planner.formats.mission import load_mission

SHARE = Path(__file__).parent.parent


def node(executable, name, parameters, **more):
    """Text stays text: a vehicle may be called 007."""
    typed = {key: ParameterValue(value, value_type=type(value)) for key, value in parameters.items()}
    return Node(
        package="uav_mission_planner", executable=executable, name=name, parameters=[typed], output="screen", **more
    )


def end_all(event, context):
    return None if context.is_shutdown else [Shutdown()]


def nodes(context):
    given = context.launch_configurations
    mission_file, first_port = given["mission_file"], int(given["first_port"])
    flight = {"mission_file": mission_file, "speed": float(given["speed"]), "first_port": first_port}
    bridges = [
        node(
            "mavlink_bridge",
            f"bridge_{index}",
            {
                "vehicle_id": vehicle.id,
                "connection": f"udpin:127.0.0.1:{first_port + index}",
                "launch": True,
                "use_sim_time": True,
            },
        )
        for index, vehicle in enumerate(load_mission(mission_file).vehicles)
    ]
    arguments = {"mission_file": mission_file, "use_sim_time": "true", "rviz": given["rviz"]}
    planner = IncludeLaunchDescription(str(SHARE / "launch" / "planner.launch.py"), launch_arguments=arguments.items())
    return [node("simulator", "simulator", flight, on_exit=end_all), planner, *bridges]


def generate_launch_description():
    arguments = [
        ("mission_file", str(SHARE / "examples" / "survey.yaml"), "Each of its vehicles is simulated."),
        ("speed", "5", "Times real time."),
        ("first_port", "14540", "Where the first bridge listens, on loopback."),
        ("rviz", "false", "Also start RViz."),
    ]
    declared = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
