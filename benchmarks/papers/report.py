"""A study's results as a Markdown table and a convergence plot."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure

from benchmarks.papers.study import Result, Study, gain


def table(study: Study, results: Sequence[Result]) -> str:
    exact = results[0].optimum is not None
    rows = [["Instance", *["Optimum"] * exact, *study.entrants, "Equal time (s)", "Best method", "Default", "Its gain"]]
    rows.append(["---"] * len(rows[0]))
    for result in results:
        figures = (f"{figure:.6g}" for figure in (*[result.optimum] * exact, *result.means.values()))
        name, best = result.rival
        equal = f"{result.seconds:.2f}", f"{best:.6g} ({name})", f"{result.default:.6g}"
        rows.append([result.instance.label, *figures, *equal, f"{gain(study, result.default, best):+.3%}"])

    own, *others = study.entrants
    margins = {other: [gain(study, one.means[own], one.means[other]) for one in results] for other in others}
    if exact:
        margins["the optimum"] = [gain(study, one.means[own], one.optimum or 0.0) for one in results]
    lines = [
        f"- {own} against {other}: {fmean(gains):+.2%} (from {min(gains):+.2%} to {max(gains):+.2%})"
        for other, gains in margins.items()
    ]
    return "\n".join([f"## {study.title}", "", *(f"| {' | '.join(row)} |" for row in rows), "", *lines, ""])


def plot(study: Study, results: Sequence[Result], path: Path) -> None:
    label, *entrants = study.plotted
    result = next(one for one in results if one.instance.label == label)
    figure, shares = Figure(figsize=(7, 4), layout="constrained"), np.linspace(0.005, 1, 200)
    axes = figure.subplots()
    for entrant in entrants:
        curves = []
        for trace in result.traces[entrant]:
            reached = np.searchsorted([report.fraction for report in trace], shares, side="right")
            curves.append(np.array([report.best for report in trace])[np.maximum(reached - 1, 0)])
        axes.plot(100 * shares, np.mean(curves, axis=0), label=entrant)
    axes.axhline(result.default, color="black", linestyle="--", label=f"default, after {result.seconds:.2f} s")
    axes.set(title=f"{path.stem}, {label}", xlabel="% of the paper's generations", ylabel="best so far, mean of seeds")
    axes.legend()
    figure.savefig(path)
