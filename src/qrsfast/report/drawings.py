"""Strips, trends and shapes as SVG. Each is 180 mm wide or less."""

from ..holter.schema import AF, AV_BLOCK_2
from .charts import POINCARE_SIZE, QUALITY_HEIGHT, TREND_WIDTH, Panel, Poincare, Tick
from .document import Drawing
from .shapes import WIDTH_MM, Shape
from .strips import STRIP_MM, Strip
from .svg import MM, group, paper, path, words
from .text import Clock, shortened, signed
from .waves import Beat, WavePart

__all__: list[str] = []

LABEL_COLOURS = {"N": "#1f4e79", "S": "#00846b", "V": "#c4202b", "Q": "#7b8491", AF.name: AF.colour}
WAVE_COLOURS = {"p": "#00846b", "qrs": "#b35900", "t": "#1f6fb5", "st": "#7a3fa0", "faint": "#b4bcc8"}
PAGE_WIDTH = 180 * MM
# Left of a trend stand the names of its lanes.
TREND_LEFT = -530
LANE_PITCH = 62
BAND_PITCH = 56
# The paper of a strip begins below its labels.
PAPER_TOP = 5 * MM
BEAT_WIDTH = 55 * MM


def _y_ticks(ticks: list[Tick], classes: str = "end") -> str:
    return "".join(
        path(f"M0 {y}h{TREND_WIDTH}", "rule") + words(label.replace("-", "−"), -20, y + 15, classes)
        for y, label in ticks
    )


def _x_label(label: str, x: int, y: int) -> str:
    """The last one would otherwise reach beyond the page."""
    return words(label, x, y, "middle") if x < TREND_WIDTH - MM else words(label, x + 2 * MM, y, "end")


def trend(panel: Panel) -> Drawing:
    parts = [words("bpm", -20, -60, "end"), words(panel.title, 0, -60, "bold"), _y_ticks(panel.y_ticks)]
    for x, label in panel.x_ticks:
        parts += [path(f"M{x} 0v{panel.height + 14}", "rule"), _x_label(label, x, panel.height + 66)]
    parts += [path(panel.extremes, "range"), path(panel.mean, "mean")]
    y = panel.height + 64
    for kind, spans in panel.lanes.items():
        y += LANE_PITCH
        ground = f'<rect class="ground" y="-22" width="{TREND_WIDTH}" height="44"/>'
        name = words(kind.title, -20, 14, "end small")
        parts.append(group(name + ground + path(spans, "lane", kind.colour), y))
    y += 56
    if panel.quality:
        ground = f'<rect class="ground" width="{TREND_WIDTH}" height="{QUALITY_HEIGHT}"/>'
        name = words("Quality, 0 to 1", -20, 54, "end small")
        parts.append(group(name + ground + path(panel.quality, "quality"), y))
        y += QUALITY_HEIGHT + 20
    view = (TREND_LEFT - 20, -110, PAGE_WIDTH, y + 110)
    return Drawing("Heart rate and episodes over time", view, "".join(parts))


def poincare(plot: Poincare) -> Drawing:
    size = POINCARE_SIZE
    parts = [path(f"M0 {size}L{size} 0", "rule")]
    for at, label in plot.ticks:
        parts.append(path(f"M{at} 0v{size}M0 {size - at}h{size}", "rule"))
        parts += [words(label, at, size + 62, "middle"), words(label, -20, size + 16 - at, "end")]
    for name, opacity, dots in plot.layers:
        parts.append(f'<g stroke-opacity="{opacity}">{path(dots, "dots", LABEL_COLOURS[name])}</g>')
    parts.append(words("RR interval, s", size // 2, size + 140, "middle"))
    upright = words("next RR interval, s", 0, 0, "middle")
    parts.append(f'<g transform="translate(-160 {size // 2}) rotate(-90)">{upright}</g>')
    view = (-210, -30, size + 260, size + 200)
    return Drawing("Each RR interval against the one before it", view, "".join(parts))


def shape(drawn: Shape) -> Drawing:
    svg = path(drawn.examples, "examples") + path(drawn.median, "median", LABEL_COLOURS[drawn.labels[0][0]])
    return Drawing(f"Beats of group {drawn.group}", (0, 0, WIDTH_MM * MM, drawn.height), svg)


def lead_name(name: str, scale: str, x: int, y: int, classes: str = "lead") -> str:
    return words(f"{name}  {scale}".strip(), x, y, classes)


def beat_labels(drawn: Strip) -> str:
    """The labels and intervals above a strip."""
    parts = [
        words(mark or label, x, 82, "middle beat", LABEL_COLOURS[label]) for x, label, mark in drawn.beats
    ]
    return "".join(parts + [words(str(ms), x, 80, "middle small") for x, ms in drawn.intervals])


def blocked_p_waves(places: list[int], top: int, bottom: int) -> str:
    return "".join(
        words("P", x, top + 56, "middle beat", AV_BLOCK_2.colour)
        + path(f"M{x} {top + 70}V{bottom}", "blocked", AV_BLOCK_2.colour)
        for x in places
    )


def strip(drawn: Strip, clock: Clock, colour: str = "") -> Drawing:
    """`colour` is that of the bar over the event."""
    parts = [group(paper(drawn.width, drawn.height - PAPER_TOP), PAPER_TOP), beat_labels(drawn)]
    if drawn.event:
        parts.append(path(f"M{drawn.event[0]} 12H{drawn.event[1]}", "event", colour))
    parts.append(blocked_p_waves(drawn.blocked_p, PAPER_TOP, drawn.height))
    for trace in drawn.traces:
        parts.append(path(trace.pulse + trace.path, "trace"))
        parts.append(lead_name(shortened(trace.lead, 40), trace.scale, 14, trace.top + 14))
    y = drawn.height - 22
    right = STRIP_MM * MM
    for kind, spans in drawn.episodes.items():
        y += BAND_PITCH
        band = path("".join(f"M{start} 0H{end}" for start, end in spans), "during", kind.colour)
        fits = spans[0][0] < right - 30 * MM
        x = spans[0][0] + 14 if fits else right - 10
        parts.append(group(band + words(kind.title, x, 14, "small dark" + " end" * (not fits)), y))
    time = clock(drawn.start_s)
    parts += [words(time, 0, y + 76), words(f"{drawn.mm_per_s} mm/s", max(drawn.width, 800), y + 76, "end")]
    return Drawing(f"ECG from {time}", (-100, 0, PAGE_WIDTH, y + 92), "".join(parts))


def wave_trends(waves: WavePart, ticks: list[Tick]) -> Drawing:
    pitch = waves.lane_height + 80
    rules = path("".join(f"M{x} 0v{waves.lane_height}" for x, _ in ticks), "rule")
    parts = []
    for row, lane in enumerate(waves.lanes):
        name = words(shortened(lane.title, 13), TREND_LEFT, 130, "bold")
        unit = words(lane.unit, TREND_LEFT, 185, "small")
        dots = "".join(path(points, "dots", WAVE_COLOURS[wave]) for wave, points in lane.series)
        parts.append(group(name + unit + _y_ticks(lane.ticks, "end small") + rules + dots, pitch * row))
    height = pitch * len(waves.lanes)
    parts += [_x_label(label, x, height - 14) for x, label in ticks]
    view = (TREND_LEFT - 20, -30, PAGE_WIDTH, height + 40)
    return Drawing("PR, QRS, QT and ST over time", view, "".join(parts))


def averaged_beat(beat: Beat) -> Drawing:
    parts = [paper(BEAT_WIDTH, beat.height)]
    parts += [path(f"M{x} 0v{beat.height}", "boundary", WAVE_COLOURS[wave]) for wave, x in beat.marks]
    right = BEAT_WIDTH - 14
    for lead in beat.leads:
        parts += [path(lead.path, "trace"), path(lead.levels, "taken", WAVE_COLOURS["st"])]
        parts.append(lead_name(shortened(lead.name, 20), lead.scale, right, lead.label_y + 54, "lead end"))
        if lead.st_mv is not None:
            parts.append(words(f"ST {signed(lead.st_mv)} mV", right, lead.label_y + 108, "lead end"))
    label = "An averaged beat with the boundaries of its waves"
    return Drawing(label, (0, 0, BEAT_WIDTH, beat.height), "".join(parts))
