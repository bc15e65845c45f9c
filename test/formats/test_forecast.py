import json

import numpy as np
import pytest

from uav_mission_planner.errors import InputError

REPLY = {
    "utc_offset_seconds": 7200,
    "hourly_units": {"time": "iso8601", "temperature_2m": "°F", "windspeed_10m": "km/h"},
    "hourly": {
        "time": ["2026-05-04T06:00", "2026-05-04T07:00"],
        "temperature_2m": [50, 68],
        "windspeed_10m": [18, None],
    },
}
SAVED = {
    "reply.json": json.dumps(REPLY),
    "unix.json": json.dumps([REPLY | {"hourly": REPLY["hourly"] | {"time": [1777867200, 1777870800]}}]),
    "plain.csv": "time,temperature,wind_speed\n2026-05-04 06:00,10,5\n2026-05-04 07:00,20,\n",
    "hours.csv": "Hour,Temp (°F),Wind (km/h)\n7,68,NaN\n6,50,18\n",
    "german.csv": "Date;Time;Temperature [°C];Wind m/s\n04.05.2026;06:00;10,0;5\n04.05.2026;07:00;20,0;\n",
    "download.csv": "latitude,longitude\n47.4,8.5\n\n"
    "time,temperature_2m (°C),wind_speed_10m (m/s)\n6:00 AM,10,5\n7:00 AM,20,\n",
}


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize("start", ["6.5", "06:30", "2026-05-04T06:30"])
def test_a_forecast_is_put_on_the_mission_clock_in_si_units(read, name, start):
    spraying = read(f"spraying: {{weather: {name}, start: '{start}'}}", {name: SAVED[name]}).spraying
    assert spraying.start_hour == 6.5
    np.testing.assert_allclose(spraying.weather.temperature, [(-1800, 10), (1800, 20)])
    np.testing.assert_allclose(spraying.weather.wind_speed, [(-1800, 5)])


@pytest.mark.parametrize(("start", "hour"), [("null", 6), ("'2026-05-04T04:15Z'", 6.25)])
def test_the_start_is_in_the_forecasts_time_zone(read, start, hour):
    assert read(f"spraying: {{weather: reply.json, start: {start}}}", SAVED).spraying.start_hour == hour


@pytest.mark.parametrize("day", ["14/05/2026", "5/14/2026"])
def test_a_date_with_slashes_is_read_where_it_can_mean_one_day_only(read, day):
    table = {"a.csv": f"time,temp\n{day} 6:00,5\n{day} 7:00,6\n"}
    weather = read("spraying: {weather: a.csv, start: '2026-05-14T06:00'}", table).spraying.weather
    assert weather.temperature == ((0, 5), (3600, 6))


def test_a_change_of_clocks_leaves_an_hour_between_samples(read):
    table = "time,temperature\n2026-03-29T01:00+01:00,5\n2026-03-29T03:00+02:00,6\n"
    assert read("spraying: {weather: a.csv}", {"a.csv": table}).spraying.weather.temperature == ((0, 5), (3600, 6))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", '{"error": true, "reason": "Latitude must be in range"}', "Latitude must be"),
        ("a.json", "{}", "not an Open-Meteo reply"),
        ("a.json", json.dumps([REPLY, REPLY]), "2 places"),
        ("a.csv", "time,temp\n04/05/2026 06:00,5\n", "line 2.*either way round"),
        ("a.csv", "time,temp\n6:00,5\n6:00,6\n", "line 3.*also at line 2"),
        ("a.csv", "time,temp,wind_sped\n6:00,5,9\n", "did you mean 'wind_speed'"),
        ("a.csv", "time,wind (Bft)\n6:00,5\n", "the unit must be"),
        ("a.csv", "time,temp\n2026-05-01 6:00,5\n2026-05-01 7:00,5\n", "outside the forecast"),
    ],
)
def test_a_doubtful_forecast_is_refused(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(f"spraying: {{weather: {name}, start: '2026-05-04T06:30'}}", {name: content})


@pytest.mark.parametrize(
    ("name", "hours", "temperature", "wind"),
    [("open_meteo_24h.json", 24, 8.9, 4.8 / 3.6), ("open_meteo_week_legacy_names_knots.json", 168, 26.2, 1.02889)],
)
def test_real_replies(read, shared, name, hours, temperature, wind):
    weather = read(f"spraying: {{weather: {shared / 'data/formats' / name}}}").spraying.weather
    assert len(weather.temperature) == hours
    assert (weather.temperature[0][1], weather.wind_speed[0][1]) == pytest.approx((temperature, wind), abs=1e-4)
