import html
import json
import re
import shutil
import subprocess

import pytest

from uav_mission_planner.formats.report.page import report_html

HOSTILE = "</script><img src=x onerror=document.title='run'>$style"
DRIVER = """<script>
const seen = {};
const box = (selector) => document.querySelector(selector).getBoundingClientRect();
const at = (time) => {
  const control = document.querySelector("#time");
  control.value = time;
  control.dispatchEvent(new Event("input"));
  const { e, f } = document.querySelector(".aircraft").transform.baseVal[0].matrix;
  return [e, f + 0, document.querySelectorAll(".target.done").length, document.querySelector("#now").textContent];
};
seen.moves = [at(25), at(75)];
const kinds = [".route", ".sprayed", ".field", ".keep_out", ".dropped", ".sortie", ".window"];
seen.drawn = kinds.filter((kind) => box(kind).width > 1);
const [route, marker] = [box(".route").width, box(".target circle").width];
document.querySelector("#zoom-in").click();
seen.zoom = [box(".route").width / route, box(".target circle").width / marker];
seen.label = document.querySelector(".aircraft text").textContent;
seen.intruders = [document.images.length, performance.getEntriesByType("resource").length, document.title];
document.body.innerHTML = "<pre></pre>";
document.querySelector("pre").textContent = JSON.stringify(seen);
</script>"""


def test_the_tables_give_the_figures_and_the_reserves_in_a_wrong_wind(plan):
    text = re.sub(r"<[^>]+>", "|", report_html(plan))
    assert "|u1||0||T+0:00||1:40||1.00 km||2||0:30||0:20||5.0 of 8 l|" in text
    assert "|1:40, 0:10 spare||1:58, short by 0:08||1:36, 0:14 spare||1:36, 0:14 spare|" in text
    assert "|far||beyond endurance|" in text


def test_the_page_in_a_browser(renamed, tmp_path):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("there is no chromium on PATH")
    page = tmp_path / "report.html"
    page.write_text(report_html(renamed(HOSTILE)).replace("</body>", DRIVER + "</body>"), encoding="utf-8")
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"]
    flags = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={tmp_path / 'profile'}", *offline]
    result = subprocess.run([browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=120)
    found = re.search(r"<body><pre>(.*)</pre>", result.stdout)
    assert found, result.stderr
    assert json.loads(html.unescape(found[1])) == {
        "moves": [[250, 0, 0, "T+0:25"], [750, 0, 1, "T+1:15"]],
        "drawn": [".route", ".sprayed", ".field", ".keep_out", ".dropped", ".sortie", ".window"],
        "zoom": pytest.approx([2, 1], abs=0.02),
        "label": f"{HOSTILE}, 50 m",
        "intruders": [0, 0, "Mission briefing"],
    }
