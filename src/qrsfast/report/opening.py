"""The first page, which stands alone: who has reviewed the result, its findings and its key figures."""

from collections.abc import Iterator, Sequence

from ..holter import Result, Signature, digest
from ..holter.digest import counted
from .document import Card, Cards, Paragraph, Run, strong
from .text import ABSENT, Clock, duration, number, percent

__all__: list[str] = []

ALERT_COLOUR = "#c77700"
SIGNED_COLOUR = "#2d7d46"
# With less of the time than this readable, the report warns of it.
ENOUGH_READABLE = 0.8


def _alert(lead: str, rest: str = "") -> Paragraph:
    return Paragraph([strong(lead), f" {rest}"], "alert", ALERT_COLOUR)


def _by(signature: Signature) -> str:
    return f"{signature.reviewer} on {signature.time:%Y-%m-%d at %H:%M %Z}".strip()


def identity(result: Result, clock: Clock) -> Paragraph:
    info = result.info
    start = "Start unknown: times count from the first sample"
    if info.start:
        start = f"Started {info.start.isoformat(' ', 'seconds')}"
    elif clock.known:
        start = f"Started at {clock.time(0)}, date unknown"
    species = [info.species] * (info.time_scale != 1)
    facts = [start, *species, duration(info.duration_s), f"{info.fs:g} Hz", ", ".join(info.leads)]
    return Paragraph(" · ".join(facts))


def review_status(result: Result) -> Iterator[Paragraph]:
    review = result.review
    caution = "This is no diagnosis. It was made by research software, not a medical device"
    if review.status == "untouched" and not result.edit_count:
        # A person may review the result later, while this file stays as it is.
        yield Paragraph(
            [strong(f"{caution}."), " This is the automatic result: it shows no review and no edits."]
        )
        return
    yield Paragraph(strong(f"{caution}."))
    work = f" A person has edited it: {counted(result.edit_count, 'edit')}." * bool(result.edit_count)
    work += f" {counted(review.confirmed, 'finding')} confirmed." * bool(review.confirmed)
    if signature := review.signature:
        text: list[str | Run] = [strong(f"Signed by {_by(signature)}."), work]
        if signature.conclusion:
            text += ["\n", strong("Conclusion: "), signature.conclusion]
        yield Paragraph(text, "signed", SIGNED_COLOUR)
    elif review.withdrawn:
        cause = f"It was signed by {_by(review.withdrawn)}, but has been {review.withdrawn_because}."
        yield _alert("The signature no longer holds.", cause + work)
    else:
        yield _alert("In review, and not signed.", work.strip())


def alerts(result: Result, warnings: Sequence[str]) -> Iterator[Paragraph]:
    s = result.summary
    yield from (Paragraph(warning, "alert", ALERT_COLOUR) for warning in warnings)
    if s.mean_bpm is None and not s.ventricular_fibrillations:
        yield _alert(
            "No readable ECG was found.", "Check the channel, the sampling rate and the strips below."
        )
    elif s.analysable_s < ENOUGH_READABLE * s.duration_s:
        share = percent(s.analysable_s, s.duration_s)
        yield _alert(f"Only {share} of the recording could be read.", "The figures are of that part.")
    missing = ["ventricular fibrillation"] * (s.ventricular_fibrillations is None)
    missing += ["AV block", "flutter"] * (result.blocked_p is None)
    if missing:
        lead = f"Not looked for: {', '.join(missing)}."
        yield _alert(lead, "An earlier release made this result. Analyse the recording again.")


def _rhythm_card(result: Result) -> Iterator[Card]:
    if name := digest.rhythm_name(result.summary):
        details = {"Other": "see the findings", "Unreadable": "too poor to judge"}
        yield Card("Rhythm", name, details.get(name, "on the whole"))


def _rate_card(title: str, bpm: float | None, detail: str) -> Card:
    return Card(title, f"{number(bpm)} bpm", detail) if bpm else Card(title, ABSENT, "too few beats")


def _ectopy_cards(result: Result) -> Iterator[Card]:
    s = result.summary
    for title, ectopy in ("Ventricular beats", s.ventricular), ("Supraventricular beats", s.supraventricular):
        yield Card(title, number(ectopy.beats), f"{percent(ectopy.beats, s.beats)} of beats")


def _intervals_card(result: Result) -> Iterator[Card]:
    s = result.summary
    pr_ms = None if s.block_judged_percent == 0 else s.pr_ms  # no P wave was seen for sure
    if s.qrs_ms is not None:
        yield Card("PR · QRS · QTc", " · ".join(map(number, (pr_ms, s.qrs_ms, s.qtc_ms))), "ms, the median")


def short_cards(result: Result) -> Cards:
    s = result.summary
    cards = [*_rhythm_card(result), _rate_card("Rate", s.mean_bpm, counted(s.beats, "beat"))]
    if s.mean_bpm:
        cards += _ectopy_cards(result)
    quality = "" if s.mean_quality is None else f"mean quality {s.mean_quality:.2f}"
    return Cards([*cards, Card("Analysable", percent(s.analysable_s, s.duration_s), quality)])


def long_cards(result: Result, clock: Clock) -> Cards:
    s = result.summary
    quality = "" if s.mean_quality is None else f", quality {s.mean_quality:.2f}"
    cards = [
        *_rhythm_card(result),
        _rate_card("Lowest rate", s.lowest_bpm, f"at {clock(s.lowest_at_s)}"),
        _rate_card("Mean rate", s.mean_bpm, counted(s.beats, "beat")),
        _rate_card("Highest rate", s.highest_bpm, f"at {clock(s.highest_at_s)}"),
        Card("Analysable", duration(s.analysable_s), percent(s.analysable_s, s.duration_s) + quality),
    ]
    if not s.mean_bpm:
        return Cards(cards)
    cards += _ectopy_cards(result)
    longest = (
        f"longest {duration(s.longest_pause_s)}" if s.pauses else f"from {result.thresholds.pause_s:g} s"
    )
    cards.append(Card("Pauses", number(s.pauses), longest))
    af = [f"{duration(s.af_s)} in all"] * bool(s.af_s)
    af += [f"{duration(s.short_af_s)} more in short spans"] * bool(s.short_af_s)
    cards.append(Card("AF burden", percent(s.af_s, s.analysable_s), "; ".join(af) or "no episode"))
    if s.flutter_s:
        cards.append(
            Card("Flutter burden", percent(s.flutter_s, s.analysable_s), f"{duration(s.flutter_s)} in all")
        )
    if s.paced_beats:
        cards.append(Card("Paced", percent(s.paced_beats, s.beats), "of beats"))
    return Cards([*cards, *_intervals_card(result)])
