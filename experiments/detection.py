"""Every method by its paper's rules and tuned, beside a trivial feature under the tuned rule."""

from matplotlib.figure import Figure

from qrsfast._native.methods import METHODS

from .data import SCORE_HEADINGS, Databases, control, detector, errors, gross, score_cells
from .page import BLUE, GREEN, INK, RED, Page, new_figure

PUBLISHED = [method for method in METHODS if method != "cascade"]
MAX_MEAN = ("pan-tompkins", "max-mean")
VARIANTS = [*((method, rules) for method in PUBLISHED for rules in ("paper", "tuned")), MAX_MEAN]
TRIVIAL = ("slope", "tuned")


def draw_errors(counts: dict[tuple[str, str], int]) -> Figure:
    figure = new_figure(8, 3.8)
    axes = figure.subplots()
    for shift, rules, colour in ((-0.2, "paper", RED), (0.2, "tuned", BLUE), (0.6, "max-mean", GREEN)):
        shown = {row + shift: counts[m, rules] for row, m in enumerate(PUBLISHED) if (m, rules) in counts}
        axes.barh(list(shown), list(shown.values()), 0.38, color=colour, label=f"{rules} rules")
        for place, count in shown.items():
            axes.text(105, place, f"{count:,}", color="white", verticalalignment="center")
    axes.axvline(counts[TRIVIAL], color=INK, linestyle="--", label=f"slope, tuned rule: {counts[TRIVIAL]:,}")
    axes.set_yticks(range(len(PUBLISHED)), PUBLISHED)
    axes.set(xscale="log", xlim=(100, None), xlabel="False and missed beats")
    axes.invert_yaxis()
    axes.legend(loc="lower right", frameon=False)
    return figure


def run(databases: Databases, page: Page) -> None:
    page.text("## Detection on MIT-BIH")
    detectors = {variant: detector(*variant) for variant in VARIANTS}
    detectors[TRIVIAL] = control("slope")
    rows, counts = [], {}
    for (method, rules), detect in detectors.items():
        scores = {record: record.score(detect) for record in databases.mitdb}
        total = gross(scores.values())
        unseen = sum(errors(score) for record, score in scores.items() if record.in_test_half)
        counts[method, rules] = errors(total)
        rows.append([f"`{method}`", rules, *score_cells(total), f"{errors(total):,}", f"{unseen:,}"])
    page.table(["Method", "Rules", *SCORE_HEADINGS, "Errors", "In the test half"], rows, name="detection")
    page.figure("errors", "Errors on MIT-BIH", draw_errors(counts), excerpt=False)
