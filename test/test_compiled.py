import os
import shutil
import subprocess
import sys

from uav_mission_planner.compiled import source_digest

KERNEL = "from uav_mission_planner.compiled import kernel\n\n@kernel\ndef answer():\n    return {}\n\nprint(answer())"


def run_kernel(folder, value, cache):
    """Every version of the file has the same size and time, which is all that numba's own cache looks at."""
    script = folder / "script.py"
    script.write_text(KERNEL.format(value))
    os.utime(script, (0, 0))
    environment = {**os.environ, "XDG_CACHE_HOME": str(cache), "PYTHONPATH": os.pathsep.join(sys.path)}
    result = subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True, check=True)
    return int(result.stdout), "Compiling" in result.stderr


def test_a_change_in_a_module_two_imports_away_changes_the_digest(tmp_path):
    package = tmp_path / "uav_mission_planner"
    (package / "inner").mkdir(parents=True)
    (package / "inner" / "middle.py").write_text("from uav_mission_planner.leaf import (\n    VALUE,\n)\n")
    (package / "top.py").write_text("from uav_mission_planner.inner import middle\n")
    digests = set()
    for value in (1, 2):
        (package / "leaf.py").write_text(f"VALUE = {value}\n")
        copy = tmp_path / str(value)
        shutil.copytree(package, copy / package.name)
        digests.add(source_digest(copy / "uav_mission_planner" / "top.py", copy))
    assert len(digests) == 2


def test_a_kernel_is_compiled_again_only_when_its_source_or_cache_is_spoilt(tmp_path):
    cache = tmp_path / "cache"
    assert run_kernel(tmp_path, 1, cache) == (1, True)
    assert run_kernel(tmp_path, 1, cache) == (1, False)
    assert run_kernel(tmp_path, 2, cache) == (2, True)
    for file in cache.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert run_kernel(tmp_path, 2, cache) == (2, True)


def test_a_cache_that_cannot_be_written_only_costs_a_compile(tmp_path):
    (tmp_path / "file").touch()
    assert run_kernel(tmp_path, 3, tmp_path / "file") == (3, True)
