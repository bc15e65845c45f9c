"""The node as its own process, over real DDS."""

import itertools
import json
import math
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest

pytest.importorskip("rclpy", reason="ROS 2 is not installed: run scripts/setup")

import yaml
from action_msgs.msg import GoalStatus
from diagnostic_msgs.msg import DiagnosticStatus
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState, GetState
from nav_msgs.msg import Path
from rcl_interfaces.srv import DescribeParameters, SetParameters
from rclpy.action import ActionClient
from rclpy.parameter import Parameter
from uav_mission_planner.action import PlanMission
from visualization_msgs.msg import MarkerArray

from benchmarks.rig import ROOT, Rig
from benchmarks.soak import soak
from uav_mission_planner import msg
from uav_mission_planner.formats.mission import load_mission, mission_to_dict
from uav_mission_planner.formats.output import save_plan
from uav_mission_planner.formats.plan import load_plan, plan_from_dict
from uav_mission_planner.live.status import Fix, Status
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.ros import parameters
from uav_mission_planner.ros.frames import header
from uav_mission_planner.ros.messages import fleet_status_message, wind_message
from uav_mission_planner.ros.processes import isolate
from uav_mission_planner.ros.topics import LATCHED, SENSOR, vehicle_topic

CONFIG = ROOT / "config" / "planner.yaml"
QUICK = {"first_time_limit": 0.1, "time_limit": 0.05, "replan_interval": 0.0, "wind_time_constant": 0.0}
ORIGIN = Origin(47.4, 8.5)
SHIFTS = itertools.count()


@pytest.fixture(scope="module")
def rig():
    with Rig() as running:
        running.start("--params-file", str(CONFIG), silence_timeout=600.0, **QUICK)
        yield running


@pytest.fixture
def mission():
    """Never the same twice, so that the shared node begins anew."""
    shift = next(SHIFTS)
    return Mission(
        [Vehicle(name, 18, Pose(0, 100 * index, 50), 50) for index, name in enumerate(("u1", "007"))],
        [Target(f"t{n}", 700 * math.cos(n) + shift, 700 * math.sin(n)) for n in range(6)],
        origin=ORIGIN,
    )


def tasks(plan):
    return sorted(task for route in plan.routes for task in route.tasks)


def target(name, x=0.0, y=0.0):
    return msg.Target(id=name, location=msg.Location(x=x, y=y))


def ring(*corners):
    return msg.Ring(vertices=[msg.Location(x=float(x), y=float(y)) for x, y in corners])


def newest(rig, topic, kind, revision):
    heard = rig.listen(topic, kind)
    return rig.wait(lambda: heard and heard[-1].revision >= revision and heard[-1])


def wait_for_finding(rig, name, text):
    return rig.wait(lambda: (found := rig.finding(name)) and text in found.message and found)


def ask(rig, cancel=False, **goal):
    client, feedback = ActionClient(rig.node, PlanMission, "plan_mission"), []
    rig.wait(client.server_is_ready)
    rig.spin(0.1)
    handle = rig.result(client.send_goal_async(PlanMission.Goal(**goal), feedback_callback=feedback.append))
    if cancel:
        rig.wait(lambda: feedback)
        rig.result(handle.cancel_goal_async())
    answer = rig.result(handle.get_result_async()) if handle.accepted else None
    client.destroy()
    return answer, feedback


def transition(rig, number):
    return rig.call(ChangeState, "change_state", ChangeState.Request(transition=Transition(id=number))).success


def set_parameter(rig, name, value):
    request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
    return rig.call(SetParameters, "set_parameters", request).results[0]


def test_a_late_subscriber_gets_the_plan_waypoints_path_and_markers(rig, mission, tmp_path):
    plan = rig.load(mission)
    assert tasks(plan) == mission.task_ids
    assert plan_from_dict(json.loads(plan.plan_json)).mission.airspace.separation == 15
    for route in plan.routes:
        waypoints = newest(rig, vehicle_topic(route.vehicle, "waypoints"), msg.Waypoints, plan.revision).waypoints
        served = [point for point in waypoints if point.task]
        assert [point.task for point in served] == route.tasks
        assert waypoints[-1].eta == pytest.approx(route.start_time + route.duration)
        for point in served:
            place = mission.target_by_id[point.task]
            assert ORIGIN.to_local(point.location.latitude, point.location.longitude) == pytest.approx(
                (place.x, place.y), abs=1e-3
            )
        paths = rig.listen(vehicle_topic(route.vehicle, "path"), Path)
        rig.wait(paths.__len__)
        assert [pose.pose.position.x for pose in paths[-1].poses] == [point.location.x for point in waypoints]
    markers = rig.wait(rig.listen("markers", MarkerArray).copy)[-1].markers
    assert {"route", "target", "label"} <= {marker.ns for marker in markers}


def test_the_independent_checker_accepts_a_published_plan(rig, mission, tmp_path, judge):
    plan = plan_from_dict(json.loads(rig.load(mission).plan_json))
    save_plan(plan, tmp_path)
    judge(mission_to_dict(plan.mission), tmp_path)


def test_best_effort_wind_as_mavros_sends_it_is_replanned(rig, mission):
    rig.load(mission)
    message = wind_message(Wind(0, 6), None, time.time())
    message.header.frame_id = ""
    count = len(rig.plans)
    while len(rig.plans) == count:
        rig.send("wind", message, SENSOR)
        rig.spin(0.1)
    assert rig.plans[-1].reason == "wind shifted"
    assert plan_from_dict(json.loads(rig.plans[-1].plan_json)).mission.wind == Wind(0, 6)


def test_a_failed_aircraft_hands_over_what_it_has_not_done(rig, mission):
    done = next(route.tasks[0] for route in rig.load(mission).routes if route.vehicle == "u1")
    status = Status("u1", Fix(47.401, 8.5, 50), airborne=True, available=False, tasks_done=(done,))
    rig.send("fleet_status", fleet_status_message([status], time.time()))
    plan = rig.next_plan("u1 is unavailable")
    assert tasks(plan) == [task for task in mission.task_ids if task != done]
    assert ([route.vehicle for route in plan.routes], plan.tasks_done) == (["007"], [done])
    assert newest(rig, "u1/waypoints", msg.Waypoints, plan.revision).waypoints == []
    rig.send("fleet_status", fleet_status_message([Status("u1", mission.vehicles[0].start)], time.time()))
    rig.next_plan("u1 is back")


@pytest.mark.parametrize(
    ("topic", "message", "cause"),
    [
        ("targets", msg.Targets(targets=[target("a", math.nan)]), "target 'a': x must be a finite number"),
        ("targets", msg.Targets(targets=[target("a"), target("a")]), "'a' is used 2 times"),
        ("targets", msg.Targets(header=header(0, "odom")), "unknown frame 'odom'"),
        ("fleet_status", msg.FleetStatus(vehicles=[msg.VehicleStatus(id="x")]), "'x' is not in the mission"),
        ("fields", msg.Fields(fields=[msg.Field(id="f", boundary=ring((0, 0), (9, 9), (9, 0), (0, 9)))]), "crosses"),
        ("mission", msg.Mission(json='{"version": 1, "vehicles": [], "targets": "targets.csv"}'), "rejected"),
    ],
)
def test_a_bad_message_is_rejected_and_the_plan_stands(rig, mission, topic, message, cause):
    revision = rig.load(mission).revision
    rig.send(topic, message)
    assert wait_for_finding(rig, f"input {topic}", cause).level == DiagnosticStatus.WARN
    rig.spin(0.1)
    assert rig.plans[-1].revision == revision


def test_a_flood_of_targets_and_wind_does_not_starve_planning(rig, mission):
    revision = rig.load(mission).revision
    for step in itertools.count():
        rig.send("targets", msg.Targets(targets=[target("still", 500.0), target("moving", -500.0, float(step))]))
        rig.send("wind", wind_message(Wind(0, 6 + math.sin(step) / 2), None, 0.0))
        rig.spin(0.005)
        if rig.plans[-1].revision >= revision + 3 or step > 10_000:
            break
    assert step <= 10_000
    assert tasks(rig.plans[-1]) == ["moving", "still"]


def test_zones_and_threats_are_replanned_and_drawn(rig, mission):
    rig.load(mission)
    place = mission.targets[2]
    zone = msg.Zone(id="crane", center=msg.Location(x=place.x, y=place.y), radius=80.0)
    threat = msg.Threat(id="storm", kind=msg.Threat.WEATHER, center=msg.Location(x=300.0), radius=90.0, rain=True)
    rig.send("zones", msg.Zones(zones=[zone], threats=[threat]))
    (left,) = rig.next_plan("zones changed").unassigned
    assert (left.id, "crane" in left.reason) == (place.id, True)
    drawn = rig.listen("markers", MarkerArray)
    rig.wait(lambda: drawn and {"keep_out", "threat", "unassigned"} <= {marker.ns for marker in drawn[-1].markers})


def test_a_field_is_sprayed_from_a_topic(rig):
    rig.load(Mission([Vehicle("s1", 12, Pose(-20, 0, 5), 3, swath=5)], [Target("t", 5, -30)]))
    rig.send("fields", msg.Fields(fields=[msg.Field(id="f", boundary=ring((0, 0), (80, 0), (80, 30), (0, 30)))]))
    plan = rig.next_plan("fields changed")
    waypoints = newest(rig, "s1/waypoints", msg.Waypoints, plan.revision).waypoints
    assert {point.task for point in waypoints if point.spraying} == {"f"}
    assert newest(rig, "u1/waypoints", msg.Waypoints, 0).waypoints == []


def test_the_action_plans_with_progress_and_sends_aircraft_nothing(rig, mission):
    count = len(rig.plans)
    answer, feedback = ask(rig, mission_json=json.dumps(mission_to_dict(mission)), time_limit=0.3)
    assert (answer.status, answer.result.error_code) == (GoalStatus.STATUS_SUCCEEDED, PlanMission.Result.NONE)
    assert tasks(answer.result.plan) == mission.task_ids
    assert all(0 <= each.feedback.progress <= 1 for each in feedback)
    assert len(rig.plans) == count


def test_a_cancelled_action_returns_its_best_plan(rig, mission):
    many = replace(mission, targets=[Target(f"t{n}", 30 * n, 700 * math.sin(n)) for n in range(30)])
    answer, _ = ask(rig, cancel=True, mission_json=json.dumps(mission_to_dict(many)), time_limit=3000.0)
    assert (answer.status, answer.result.error_code) == (GoalStatus.STATUS_CANCELED, PlanMission.Result.CANCELLED)
    assert len(tasks(answer.result.plan)) == 30


def test_the_action_names_its_errors(rig, mission):
    gale = json.dumps(mission_to_dict(replace(mission, wind=Wind(30, 0))))
    for text, code in (("{", "INVALID_MISSION"), (gale, "NO_FLYABLE_PLAN")):
        answer, _ = ask(rig, mission_json=text)
        assert (answer.status, answer.result.error_code) == (GoalStatus.STATUS_ABORTED, getattr(answer.result, code))
        assert answer.result.error_message


def test_parameters_are_described_and_checked(rig):
    names = [*parameters.ON_CONFIGURE, *parameters.SETTINGS]
    for each in rig.call(
        DescribeParameters, "describe_parameters", DescribeParameters.Request(names=names)
    ).descriptors:
        is_number = each.type in (Parameter.Type.DOUBLE.value, Parameter.Type.INTEGER.value)
        assert each.description
        assert bool(each.floating_point_range or each.integer_range) == is_number
    assert set_parameter(rig, "wind_threshold", 1.5).successful
    for name, value in (("time_limit", -1.0), ("time_limit", math.nan), ("solver", "best"), ("mission_file", "m")):
        assert not set_parameter(rig, name, value).successful


def test_the_shipped_parameters_are_the_defaults_but_for_separation():
    shipped = yaml.safe_load(CONFIG.read_text())["/**/mission_planner"]["ros__parameters"]
    defaults = {name: each[0] for name, each in (parameters.ON_CONFIGURE | parameters.SETTINGS).items()}
    assert shipped == defaults | {"separation": 15.0}


def test_the_command_line_publishes_a_mission_and_saves_the_plan(rig, tmp_path):
    survey = ROOT / "examples" / "survey.yaml"
    for arguments in (["publish", survey], ["save", "--out", tmp_path]):
        command = [sys.executable, "-m", "uav_mission_planner.cli", *arguments, "--namespace", rig.namespace]
        subprocess.run(command, check=True, cwd=ROOT)
    assert tasks(load_plan(tmp_path)) == sorted(load_mission(survey).task_ids)
    assert (tmp_path / "tracks.csv").exists()


def test_an_inactive_node_listens_but_does_not_plan(rig, mission):
    revision = rig.load(mission).revision
    assert rig.call(GetState, "get_state", GetState.Request()).current_state.label == "active"
    assert transition(rig, Transition.TRANSITION_DEACTIVATE)
    rig.send("targets", msg.Targets(targets=[target("only", 500.0)]))
    assert ask(rig)[0] is None
    assert rig.plans[-1].revision == revision
    count = len(rig.plans)
    assert transition(rig, Transition.TRANSITION_ACTIVATE)
    assert tasks(rig.wait(lambda: rig.plans[count:])[0]) == ["only"]


def test_a_mission_from_topics_alone_survives_a_kill_and_ends_on_ctrl_c(tmp_path):
    place = msg.Location(latitude=47.4, longitude=8.5)
    plane = msg.Vehicle(airspeed=18.0, turn_radius=50.0, altitude=60.0)
    status = msg.VehicleStatus(id="u1", location=place, course=math.nan, vehicle=[plane])
    targets = [msg.Target(id=f"t{n}", location=msg.Location(latitude=47.4 + n / 200, longitude=8.51)) for n in range(3)]
    with Rig() as rig:
        rig.start(state_file=tmp_path / "state", autostart=False, silence_timeout=600.0, **QUICK)
        for step in ("CONFIGURE", "CLEANUP", "CONFIGURE", "ACTIVATE"):
            assert transition(rig, getattr(Transition, f"TRANSITION_{step}"))
        assert ask(rig)[0].result.error_code == PlanMission.Result.NO_MISSION
        rig.send("targets", msg.Targets(header=header(0, "wgs84"), targets=targets), LATCHED)
        rig.send("fleet_status", msg.FleetStatus(header=header(0, "wgs84"), vehicles=[status]))
        plan = rig.next_plan()
        assert tasks(plan) == ["t0", "t1", "t2"]
        first, *others = plan.routes[0].tasks  # any other would be out of turn, and cause a replan
        status.tasks_done = [first]
        rig.send("fleet_status", msg.FleetStatus(header=header(0, "wgs84"), vehicles=[status]))
        rig.wait(lambda: f'"tasks_done":["{first}"]' in (tmp_path / "state").read_text())
        rig.stop(signal.SIGKILL)

        rig.start(state_file=tmp_path / "state", silence_timeout=600.0, **QUICK)
        assert rig.next_plan().revision == 1
        status.tasks_done, count = [], len(rig.plans)
        while len(rig.plans) == count:
            rig.send("fleet_status", msg.FleetStatus(header=header(0, "wgs84"), vehicles=[status]))
            rig.send("wind", wind_message(Wind(5, 0), None, 0.0))
            rig.spin(0.2)
        assert (rig.plans[-1].revision, tasks(rig.plans[-1])) == (2, sorted(others))
        assert rig.stop(signal.SIGINT) == 0


def test_a_short_soak_leaves_no_threads_behind(rig):
    samples = soak(rig, replans=12)
    assert samples[-1].threads <= samples[0].threads + 2


def test_a_missing_mission_file_is_named_with_no_traceback(tmp_path):
    isolate()
    arguments = ["--ros-args", "-p", f"mission_file:={tmp_path / 'absent.yaml'}"]
    command = [sys.executable, "-m", "uav_mission_planner.ros.planner_node", *arguments]
    result = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert result.returncode == 1
    assert "absent.yaml" in result.stderr
    assert "Traceback" not in result.stderr
