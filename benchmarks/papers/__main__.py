"""Reruns each paper's main comparison, and holds the default search against its methods at equal time.

For each paper it writes the tables, a convergence plot and a mission file of the first instance.
The exit status is 1 if a method beat the default search.
"""

import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

from benchmarks.papers.report import plot, table
from benchmarks.papers.studies import PAPERS
from benchmarks.papers.study import TIE, gain, measure
from uav_mission_planner.formats.document import format_json
from uav_mission_planner.formats.mission import mission_to_dict


def main(argv: Sequence[str] | None = None) -> int:
    parser = ArgumentParser(prog="python -m benchmarks.papers", description=__doc__)
    parser.add_argument("--paper", action="append", choices=PAPERS, help="may repeat; default: all")
    parser.add_argument("--seeds", type=int, metavar="N", help="runs of each method on each instance; default: 3 to 20")
    parser.add_argument("--out", type=Path, default=Path("out/papers"), metavar="DIR", help="default: %(default)s")
    arguments = parser.parse_args(argv)
    if arguments.seeds is not None and arguments.seeds < 1:
        parser.error("--seeds must be at least 1")
    arguments.out.mkdir(parents=True, exist_ok=True)

    losses = []
    for paper in arguments.paper or PAPERS:
        tables, studies = [f"# {paper}\n"], PAPERS[paper]()
        (arguments.out / f"{paper}.json").write_text(format_json(mission_to_dict(studies[0].instances[0].mission)))
        for study in studies:
            results = [measure(study, instance, arguments.seeds or study.seeds) for instance in study.instances]
            tables.append(table(study, results))
            print(tables[-1], flush=True)
            if study.plotted:
                plot(study, results, arguments.out / f"{paper}.png")
            beaten = (one for one in results if gain(study, one.default, one.rival[1]) < -TIE)
            losses += [f"{paper}, {one.instance.label}: {one.rival[0]} beat the default search" for one in beaten]
        (arguments.out / f"{paper}.md").write_text("\n".join(tables), encoding="utf-8")
    print("\n".join(losses) or "The default search was at least as good as every method on every instance.")
    return 1 if losses else 0


if __name__ == "__main__":
    sys.exit(main())
