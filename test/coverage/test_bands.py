import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from uav_mission_planner.coverage.bands import Profile, crossings, lines_over
from uav_mission_planner.coverage.lanes import Grid, edges_of, strip_shapes, turned


@st.composite
def grounds(draw):
    """A star with a hole, far from the origin or not, either way round."""
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    count = int(rng.integers(5, 30))
    corners = rng.uniform(30, 100, count) * np.exp(1j * math.tau * np.arange(count) / count)
    points = np.column_stack((corners.real, corners.imag))[:: draw(st.sampled_from((1, -1)))]
    shift = draw(st.sampled_from((0.0, 9e5)))
    return shapely.Polygon(points + shift, [np.array(((-9, -9), (9, -9), (9, 9), (-9, 9))) + shift])


grids = st.builds(
    Grid,
    st.sampled_from((0.0, math.pi / 2)) | st.floats(0, math.pi),
    st.floats(-9, 9),
    st.floats(3, 20),
    st.sampled_from((1, 3)),
)


@given(grounds(), grids, st.floats(0.01, 0.9))
def test_each_run_covers_the_area_that_shapely_measures(ground, grid, threshold):
    runs = Profile(edges_of(ground), grid).runs(threshold * grid.swath, bridge=5.0)
    measured = shapely.area(shapely.intersection(strip_shapes(runs.lanes(grid), grid.swath), ground))
    assert runs.area == pytest.approx(measured, abs=0.01)


@given(grounds(), grids)
def test_the_lowest_threshold_covers_everything(ground, grid):
    runs = Profile(edges_of(ground), grid).runs(0.002)
    assert runs.area.sum() == pytest.approx(ground.area * grid.phases, rel=1e-4)


@given(grounds(), grids)
def test_crossings_are_where_the_lines_are_inside(ground, grid):
    edges = edges_of(ground)
    spans = crossings(edges, grid, lines_over(edges, grid))
    middles = turned(
        np.column_stack(((spans.low + spans.high) / 2, grid.offset + spans.line * grid.pitch)), -grid.direction
    )
    assert shapely.dwithin(ground, shapely.points(middles), 1e-6).all()
    assert (spans.high - spans.low).sum() * grid.pitch == pytest.approx(ground.area, rel=0.25)
