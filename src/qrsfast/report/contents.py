"""What a report holds, and in which order."""

from collections.abc import Iterator, Sequence

from ..holter import Result, digest, schema
from ..holter.contents import findings_of
from ..holter.episodes import shown_episodes
from ..holter.intervals import RATE_INTERVALS, find_intervals
from ..io import Source
from . import charts, drawings, events, opening, sentences, tables
from .document import (
    Block,
    Document,
    Grid,
    Heading,
    Pages,
    Paragraph,
    Run,
    Text,
    Together,
    faint,
    key,
    strong,
)
from .drawings import LABEL_COLOURS, WAVE_COLOURS
from .resting import resting_sheet
from .shapes import draw_shapes
from .strips import MOST_LEADS, Paper, tag_of
from .text import Clock, number, percent
from .waves import Beat, draw_waves

__all__: list[str] = []

# A human recording up to this long is shown whole, and has no trends.
SHORT_S = 90.0
# A resting ECG, which fits into two strips, is shown in all its standard leads.
RESTING_S = 14.0
RESTING_LEADS = 12
# A file may mark every sleep stage or stimulus. All entries of a diary are shown.
MOST_MARKERS = 100
# From this share of ectopic beats, the few that pass for normal can inflate HRV.
FREQUENT_ECTOPY = 0.01
SHAPES_IN_A_ROW = 6


class _Composer:
    """Each method gives one part of the report."""

    def __init__(self, result: Result, source: Source) -> None:
        info = result.info
        findings = findings_of(result)
        human_s = info.duration_s * info.time_scale
        self.result = result
        self.source = source
        self.short = human_s <= SHORT_S
        self.resting = human_s <= RESTING_S
        self.clock = Clock(info)
        self.intervals = find_intervals(findings, info.fs, result.thresholds.pause_s)
        self.shown = shown_episodes(findings, result.episodes, self.intervals.times)
        leads = RESTING_LEADS if self.resting else MOST_LEADS
        self.paper = Paper(result, source, self.intervals.readable, self.shown, leads)
        self.dangers, self.groups = events.sort_out(result, self.shown, None if self.short else self.paper)
        self.panels = [] if self.short else charts.trend(result, self.shown, self.intervals, self.clock)

    def _figure(self, figure: events.Figure) -> Together:
        detail = f": {figure.detail}" * bool(figure.detail)
        caption: Text = [key(figure.colour), strong(figure.title), f" at {self.clock(figure.time_s)}{detail}"]
        return Together([Paragraph(caption), drawings.strip(figure.strip, self.clock, figure.colour)])

    def _scale(self) -> Paragraph:
        paper = self.paper
        result = self.result
        marks = [f"{tag_of(column)} marks a {column.title.lower()} beat" for column in paper.tags]
        marks += ["P marks a P wave that no QRS follows"] * bool(result.summary.blocked_p_waves)
        notes = ["Unfiltered", "; ".join(["The numbers are RR intervals in ms", *marks])]
        notes.append(f"A large square is {5 / paper.mm_per_s:g} s, and 5 mm when printed at full size")
        if any(paper.calibrated):
            notes.append("The pulse on the left is 1 mV")
        if not all(paper.calibrated):
            notes.append("Where the unit is unknown, the lead's usual beat is drawn 10 mm tall")
        if len(paper.calibrated) < len(result.info.leads):
            notes.append(f"The first {len(paper.calibrated)} of {len(result.info.leads)} leads are shown")
        return Paragraph(". ".join(notes) + ".", "note")

    def first_page(self, warnings: Sequence[str]) -> Iterator[Block]:
        result = self.result
        yield opening.identity(result, self.clock)
        yield from opening.review_status(result)
        yield from opening.alerts(result, warnings)
        if found := sentences.findings(result, self.shown, self.dangers, self.groups, self.clock):
            yield Heading("Findings", "the worst first")
            yield from found
        if self.short:
            yield opening.short_cards(result)
            return
        yield opening.long_cards(result, self.clock)
        aside = f"the line is the mean; the band spans the extremes over {RATE_INTERVALS} intervals"
        yield Together([Heading("Rate and episodes", aside), drawings.trend(self.panels[0])])

    def reviewers_part(self) -> Iterator[Block]:
        review = self.result.review
        if review.notes:
            yield Heading("The reviewer's notes")
        for note in review.notes:
            kind = schema.ALL_KINDS.get(note.kind)
            lead = f"{kind.title} at" if kind else "At"
            colour = kind.colour if kind else sentences.NEUTRAL
            yield Paragraph([strong(f"{lead} {self.clock(note.start)}: "), note.text], "finding", colour)
        if review.strips:
            yield Heading("Strips chosen by the reviewer")
            yield from map(self._figure, events.chosen_figures(review.strips, self.paper))

    def worst_strips(self) -> Iterator[Block]:
        figures = [figure for danger in self.dangers for figure in danger.drawn[0]]
        return self._section(Heading("Strips to check first", "the longest of each kind"), figures)

    def patients_events(self) -> Iterator[Block]:
        markers = [event for event in self.result.events if event.source == "recorder"]
        last_s = markers[MOST_MARKERS].time_s if len(markers) > MOST_MARKERS else float("inf")
        listed = [e for e in self.result.events if e.source != "recorder" or e.time_s < last_s]
        if not self.result.events:
            return
        left_out = len(self.result.events) - len(listed)
        aside = f"{left_out:,} later markers are only in summary.json" * bool(left_out)
        yield Heading("The patient's events", aside or "with the worst finding within 30 s of each")
        yield tables.events(listed, self.clock)
        for event in listed:
            rate = f"{number(event.rate_bpm)} bpm, " * bool(event.rate_bpm)
            rhythm = rate + digest.in_sentence(digest.rhythm_title(event.rhythm))
            yield self._figure(events.event_figure(event, rhythm, self.paper))

    def totals(self) -> Iterator[Block]:
        yield Together(
            [Heading("Episodes and beats"), tables.episode_totals(self.result, self.shown, self.clock)]
        )
        yield Together([tables.beat_totals(self.result)])

    def _averaged(self, beat: Beat) -> list[Block]:
        intervals = " · ".join(f"{name}\N{NO-BREAK SPACE}{number(ms)}" for name, ms in beat.intervals.items())
        return [
            Paragraph([strong(beat.title), f" at {self.clock(beat.time_s)}"]),
            drawings.averaged_beat(beat),
            Paragraph(f"{intervals} ms\nThe mean of {beat.averaged} beats, at {beat.mm_per_s} mm/s", "note"),
        ]

    def waves(self) -> Iterator[Block]:
        s = self.result.summary
        waves = draw_waves(self.result, self.source, self.short)
        if not waves:
            if s.mean_bpm and s.st_absent:
                yield from (Heading("Intervals and ST"), Paragraph(f"Not measured: {s.st_absent}.", "note"))
            return
        levels: Block = Paragraph(f"No ST level: {s.st_absent}.", "note")
        legend: list[str | Run] = [
            "The lines bound ",
            key(WAVE_COLOURS["p"]),
            "P, ",
            key(WAVE_COLOURS["qrs"]),
        ]
        legend += ["the QRS and ", key(WAVE_COLOURS["t"]), "the end of T. "]
        if waves.levels:
            levels = tables.st_levels(waves.levels, self.short)
            legend += [key(WAVE_COLOURS["st"]), "ST is the level 60 ms after the QRS, over that before it. "]
            legend.append("A recorder's high-pass filter or a change of posture can shift it.")
        figures: list[list[Block]] = [[tables.intervals(self.result, self.short)], [levels]]
        beats = [self._averaged(beat) for beat in waves.beats]
        if self.short:
            heading = Heading("Intervals and ST", "of averaged normal beats")
            yield Together([heading, Grid(3, beats + figures), Paragraph(legend, "note")])
            return
        heading = Heading("Intervals and ST", "of each minute's averaged normal beat")
        yield Together([heading, drawings.wave_trends(waves, self.panels[0].x_ticks)])
        yield Grid(2, figures)
        yield Together([Grid(3, beats), Paragraph(legend, "note")])

    def variability(self) -> Iterator[Block]:
        s = self.result.summary
        note = "Of sinus rhythm alone: intervals between two N beats, outside other rhythms and pauses."
        left: list[Block] = [Heading("Heart rate variability"), tables.variability(self.result)]
        left.append(Paragraph(f"{note} A dash means that they are too few for the measure.", "note"))
        ectopic = s.ventricular.beats + s.supraventricular.beats
        if ectopic >= FREQUENT_ECTOPY * s.beats and s.hrv.rmssd_ms is not None:
            warning = f"{percent(ectopic, s.beats)} of beats are ectopic. Missed ones inflate these figures."
            left.append(Paragraph(warning, "alert", opening.ALERT_COLOUR))
        right: list[Block] = []
        if plot := charts.poincare(self.intervals):
            names = {"N": "N only", "S": "with S", "V": "with V", "Q": "with Q", schema.AF.name: "in AF"}
            legend: list[str | Run] = []
            for name, text in names.items():
                legend += [key(LABEL_COLOURS[name]), f"{text}\N{EN SPACE}"]
            legend.append("\nIntervals beyond the axes lie on the edge.")
            right = [Heading("Poincaré plot"), drawings.poincare(plot), Paragraph(legend, "note")]
        yield Grid(2, [left, right])

    def shapes(self) -> Iterator[Block]:
        beats = self.result.summary.beats
        shapes = draw_shapes(self.result, self.paper)
        cells: list[list[Block]] = []
        for shape in shapes:
            caption: list[str | Run] = [f"Group {shape.group} ", faint(percent(shape.beats, beats)), "\n"]
            for label, count in shape.labels:
                caption.append(Run(f"{count:,}\N{NO-BREAK SPACE}{label} ", colour=LABEL_COLOURS[label]))
            cells.append([drawings.shape(shape), Paragraph(caption, "note")])
        if shapes:
            share = percent(sum(shape.beats for shape in shapes), beats)
            aside = f"{share} of beats: {self.paper.beat_s:.2g} s of a few, and their median"
            yield Together([Heading("Beat shapes", aside), Grid(SHAPES_IN_A_ROW, cells)])

    def days_and_hours(self) -> Iterator[Block]:
        if self.panels[1:]:
            counts, times = tables.days(self.result, self.shown, self.clock)
            yield from (Heading("Day by day"), counts, times)
            yield from map(drawings.trend, self.panels[1:])
        yield from (Heading("Hour by hour"), tables.hours(self.result, self.clock))

    def _section(self, heading: Heading, figures: list[events.Figure], *notes: Block) -> Iterator[Block]:
        """The heading stays on the page of its first strip."""
        drawn = [self._figure(figure) for figure in figures]
        if drawn:
            yield Together([heading, self._scale(), *notes, drawn[0]])
            yield from drawn[1:]

    def other_strips(self) -> Iterator[Block]:
        notes = [
            f"{danger.title}: {len(danger.drawn)} of {len(danger.episodes):,} are drawn."
            for danger in self.dangers
            if len(danger.drawn) < len(danger.episodes)
        ]
        left_out = [Paragraph(" ".join([*notes, "episodes.csv and spans.csv list all."]), "note")]
        figures = [figure for danger in self.dangers for drawn in danger.drawn[1:] for figure in drawn]
        figures += events.other_figures(self.result, self.groups, self.intervals, self.paper)
        heading = Heading("Strips", "the bar above a strip marks the event, and those below it the episodes")
        return self._section(heading, figures, *left_out * bool(notes))

    def whole_recording(self) -> Iterator[Block]:
        if rows := self.paper.whole():
            aside = ", ".join(f"{label} {title.lower()}" for label, title in schema.LABELS.items())
            first, *others = (drawings.strip(row, self.clock) for row in rows)
            yield Together([Heading("The whole recording", aside), self._scale(), first])
            yield from others


def _short(composer: _Composer, first: list[Block]) -> Document:
    result = composer.result
    listed = [tables.episode_list(composer.shown)] if composer.shown else []
    first += [*listed, *composer.waves(), *composer.reviewers_part()]
    rest = [*composer.whole_recording(), *composer.patients_events()]
    sheet = resting_sheet(result, composer.source, composer.paper) if composer.resting else None
    parts = [Pages(first), sheet, Pages(rest)] if sheet else [Pages(first + rest)]
    return Document("ECG report", result.info.name, parts)


def compose(result: Result, source: Source, warnings: Sequence[str] = ()) -> Document:
    """The report, with any warnings that reading the recording gave."""
    composer = _Composer(result, source)
    first = list(composer.first_page(warnings))
    if composer.short:
        return _short(composer, first)
    parts = [composer.reviewers_part, composer.worst_strips, composer.patients_events]
    if result.summary.mean_bpm:
        parts += [
            composer.totals,
            composer.waves,
            composer.variability,
            composer.shapes,
            composer.days_and_hours,
        ]
    rest = [block for part in [*parts, composer.other_strips] for block in part()]
    return Document("Holter report", result.info.name, [Pages(first), Pages(rest)])
