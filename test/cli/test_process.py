"""What only a real process shows: a terminal, signals, imports and installation."""

import fcntl
import importlib.metadata
import json
import os
import pty
import select
import shutil
import signal
import struct
import subprocess
import sys
import termios

import pytest

STARTER = "uav_mission_planner/cli/starters/targets.yaml"


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_writes_the_best_plan(tmp_path, pytestconfig):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    command = [sys.executable, "-m", "uav_mission_planner.cli", "solve", STARTER, "--out", tmp_path]
    with subprocess.Popen(
        [*command, "--time-limit", "1000", "--threads", "1"],
        cwd=pytestconfig.rootpath,
        stdout=subprocess.PIPE,
        stderr=terminal,
    ) as process:
        try:
            shown = b""
            while b"| makespan" not in shown and process.poll() is None:
                shown += os.read(screen, 4096) if select.select([screen], [], [], 0.1)[0] else b""
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0, shown
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert sum(len(route["tasks"]) for route in plan["routes"]) == 6


def test_a_full_disk_is_named_and_leaves_the_earlier_plan_whole(tmp_path, pytestconfig):
    private = ["unshare", "--map-root-user", "--mount", "sh", "-ec"]
    mount = f"mkdir -p {tmp_path}/disk; mount -t tmpfs -o size=1m none {tmp_path}/disk"
    if not shutil.which("unshare") or subprocess.run([*private, mount], capture_output=True).returncode:
        pytest.skip("a small disk needs a private mount namespace")
    solve = f"{sys.executable} -m uav_mission_planner.cli solve {STARTER} --iterations 10 --out {tmp_path}/disk/out"
    keep = f"cp -r {tmp_path}/disk/out {tmp_path}"
    steps = [mount, solve, f"{keep}/before", f"! cat /dev/zero > {tmp_path}/disk/filler", f"! {solve}", f"{keep}/after"]
    result = subprocess.run([*private, "; ".join(steps)], cwd=pytestconfig.rootpath, capture_output=True, text=True)
    assert "tracks.csv: No space left on device" in result.stderr
    assert "Traceback" not in result.stderr
    before, after = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in ("before", "after")
    )
    assert "plan.json" in before
    assert after == before


def test_checking_a_mission_loads_no_compiler(pytestconfig):
    code = f"import sys; from uav_mission_planner.cli import main; main(['check', '{STARTER}']); print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath, text=True)
    assert "The mission is valid" in output
    assert not {"numba", "pyogrio", "PIL"} & set(output.split())


def test_an_installed_copy_works_outside_the_checkout_and_writes_nothing_into_itself(tmp_path, pytestconfig):
    tools = {package.name.lower(): package.version for package in importlib.metadata.distributions()}
    if "pip" not in tools or int(tools.get("setuptools", "0").split(".")[0]) < 71:
        pytest.skip("building a wheel with no network needs pip, and setuptools 71 or later")
    source, site, work = tmp_path / "source", tmp_path / "site", tmp_path / "work"
    shutil.copytree(pytestconfig.rootpath / "uav_mission_planner", source / "uav_mission_planner")
    for name in ("pyproject.toml", "setup.py", "README.md"):
        shutil.copy(pytestconfig.rootpath / name, source)
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--quiet"]
    subprocess.run([sys.executable, "-m", "pip", "install", *offline, "--target", site, source], check=True)
    installed = sorted(site.rglob("*"))
    work.mkdir()
    environment = os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    for line in ("init", "solve mission.yaml --iterations 50 --export report"):
        subprocess.run([site / "bin/uav-plan", *line.split()], cwd=work, env=environment, check=True)
    assert "Mission briefing" in (work / "out/report.html").read_text(encoding="utf-8")
    assert sorted(site.rglob("*")) == installed
