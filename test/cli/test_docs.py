"""The commands, examples and links in the README and under docs/."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from uav_mission_planner.cli.parser import build_parser
from uav_mission_planner.formats.document import parse_yaml
from uav_mission_planner.formats.mission import mission_from_dict, mission_schema
from uav_mission_planner.formats.mission_keys import MISSION
from uav_mission_planner.model import stop

ROOT = Path(__file__).parents[2]
FRAGMENT_DEFAULTS = {
    "origin": {"lat": 47.3977, "lon": 8.5456},
    "vehicles": [{"id": "u1", "airspeed": 15, "start": {"x": 0, "y": 0}}],
}
NAMED_FILES = {
    r"(?<![\w/])((?:scripts|examples|config)/[\w./-]*\w)": "{}",
    r"-m (benchmarks[\w.]*|uav_mission_planner[\w.]*)": "{}",
    r"ros2 launch uav_mission_planner (\S+)": "launch/{}",
}
each_page = pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name)


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def run_commands(text, uav_plan):
    for line in text.replace("\\\n", " ").splitlines():
        program, *words = shlex.split(line, comments=True) or [""]
        if Path(program).name == "uav-plan" and words[0] in ("publish", "save"):
            build_parser().parse_args(words)  # the node's tests run these
        elif Path(program).name == "uav-plan":
            uav_plan(words)
        for pattern, place in NAMED_FILES.items():
            for name in re.findall(pattern, line):
                path = ROOT / place.format(name.replace(".", "/") if pattern.startswith("-m") else name)
                assert path.exists() or path.with_suffix(".py").exists(), line


@pytest.fixture
def short_searches(monkeypatch):
    start = stop.Budget.__init__

    def shortened(budget, limits, *clock):
        start(budget, stop.Stop(None, min(100, 100 if limits.iterations is None else limits.iterations)), *clock)

    monkeypatch.setattr(stop.Budget, "__init__", shortened)


@each_page
@pytest.mark.usefixtures("short_searches")
def test_the_commands_and_examples_run(page, uav_plan):
    shutil.copytree(ROOT / "examples", "examples")
    variables = {}
    for language, text in blocks(page):
        if language in ("sh", "bash"):
            run_commands(text, uav_plan)
        elif language == "python":
            exec(compile(text, page.name, "exec"), variables)
        elif language == "yaml" and (document := parse_yaml(text)).keys() & MISSION.keys.keys():
            assert mission_from_dict(FRAGMENT_DEFAULTS | document, Path("examples")).vehicles


@each_page
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], link


def keys_in(schema):
    yield from schema.get("properties", ()) if isinstance(schema, dict) else ()
    for part in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from keys_in(part)


def test_every_key_is_documented():
    quoted = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/mission-file.md").read_text(encoding="utf-8")))
    assert set(keys_in(mission_schema())) <= set(re.findall(r"[\w$]+", quoted))


def test_every_command_and_flag_is_documented(uav_plan):
    page = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
    commands = re.findall(r"^    ([a-z]+) ", uav_plan("--help").out, re.MULTILINE)
    assert "solve" in commands
    for command in commands:
        assert f"uav-plan {command}" in page
        assert set(re.findall(r"--[a-z-]+", uav_plan(f"{command} --help").out)) <= set(re.findall(r"--[a-z-]+", page))
