#include "wave.h"

#include <stdlib.h>

#include "aligned.h"
#include "fetch.h"
#include "needles.h"

/* With a Hann window of 3.25 hops, this puts 50 Hz in the stop band. */
#define CUTOFF_HZ 35.0
#define HIGHEST_CUTOFF_OF_RATE 0.42
/* The rate is halved while it stays above 170 Hz. */
#define LEAST_HALVED_HOP 8
/* The weight of a sample's neighbours that makes up for the droop of endless halvings, up to the cutoff. */
#define DROOP 0.14
#define TAP_ONE 32768
/* Room around the counts, which the kernels read and write in whole vectors. */
#define SPARE_COUNTS 64
/* Beside something this many times the usual span, 16 bits would leave too few for the ECG. */
#define LARGEST_GROWTH 32.0f
#define USUAL_GROWTH 4.0f /* from one piece to the next */
#define NARROWEST_SPAN 1e-25f
/* In spans of a piece's wave: samples that span more may hold needles, which are at least this tall. */
#define NEEDLE_SPAN 1.4f
#define LEAST_NEEDLE 0.6f

/* A unit vector that turns by a fixed angle; far cheaper than a sine for every tap. */
typedef struct {
    double c, s, step_c, step_s;
} rotor;

static rotor rotor_from(double start, double step)
{
    return (rotor){cos(start * step), sin(start * step), cos(step), sin(step)};
}

static void turn(rotor *r)
{
    const double c = r->c * r->step_c - r->s * r->step_s;
    r->s = r->s * r->step_c + r->c * r->step_s, r->c = c;
}

/* Phase p and its mirror image, phase 3 - p, as their half sum and half difference. */
static void design_phase(float *taps, int p, int hop, double fs)
{
    const double width = 3.25 * hop, first = 0.5 - 2 * hop - (p - 1.5) * hop / PHASES;
    const double omega = 2 * QF_PI * fmin(CUTOFF_HZ / fs, HIGHEST_CUTOFF_OF_RATE);
    rotor sinc = rotor_from(first, omega), window = rotor_from(first, 2 * QF_PI / width);
    double total = 0;
    for (int t = 0; t < 4 * hop; t++, turn(&sinc), turn(&window)) {
        const double x = first + t;
        if (fabs(x) >= width / 2) continue;
        const double h = (1 + window.c) * (fabs(x) < 1e-6 ? omega : sinc.s / x);
        float *tap = taps + 4 * (t < 2 * hop ? t : 4 * hop - 1 - t) + 2 * p;
        tap[0] += (float)h, tap[1] += (float)(t < 2 * hop ? h : -h);
        total += h;
    }
    const float gain = (float)(0.5 / total);
    for (int t = 0; t < 2 * hop; t++) taps[4 * t + 2 * p] *= gain, taps[4 * t + 2 * p + 1] *= gain;
}

static int tap_place(int t, int filter)
{
    return 64 * (t / 8) + 16 * filter + t % 8;
}

/* After halvings the outermost count of a frame depends on samples beyond the frame, so it gets no tap. */
static double sharpened_tap(const float *taps, int hop, int t, int filter, int halvings)
{
    if (!halvings) return taps[4 * t + filter];
    if (!t) return 0;
    const double share = DROOP * (1 - 1.0 / (1 << 2 * halvings));
    const double here = taps[4 * t + filter];
    const double next = t + 1 < 2 * hop ? taps[4 * t + 4 + filter] : filter % 2 ? -here : here;
    return here + share * (2 * here - taps[4 * t - 4 + filter] - next);
}

/* Each tap carries its rounding error to the next, so that all phases pass a constant alike. */
static void round_taps(const float *taps, int hop, int halvings, int16_t *out)
{
    for (int filter = 0; filter < 4; filter++) {
        double total = 0;
        for (int t = 0; t < 2 * hop; t++) total += sharpened_tap(taps, hop, t, filter, halvings);
        const double gain = filter % 2 ? TAP_ONE : TAP_ONE * 0.5 / total;
        double sum = 0;
        long rounded_sum = 0;
        for (int t = 0; t < 2 * hop; t++) {
            sum += gain * sharpened_tap(taps, hop, t, filter, halvings);
            int16_t *tap = out + tap_place(t, filter);
            tap[0] = tap[8] = (int16_t)(lround(sum) - rounded_sum);
            rounded_sum += tap[0];
        }
    }
}

/* With a hop of 8 all phases are one filter. These are its taps, from a frame's second count on. */
static void unfold_taps(const int16_t *folded, int16_t *out)
{
    int total = 0;
    for (int t = 1; t <= QF_DECIMATING_TAPS / 2; t++) {
        const int tap = folded[tap_place(t, 0)] + folded[tap_place(t, 1)];
        out[t - 1] = out[QF_DECIMATING_TAPS - t] = (int16_t)tap;
        total += 2 * tap;
    }
    int16_t *centre = out + QF_DECIMATING_TAPS / 2;
    centre[0] = centre[-1] = (int16_t)(centre[0] + (TAP_ONE - total) / 2);
}

static bool init_integers(qf_resampler *r, int hop, double fs)
{
    const int counts = (QF_WAVE_PIECE + 3) * hop + 2 * SPARE_COUNTS;
    for (; hop % 2 == 0 && hop / 2 >= LEAST_HALVED_HOP; hop /= 2) r->halvings++;
    const int taps = 8 * QF_ROUND_UP(2 * hop, 8);
    r->memory = calloc((size_t)(taps + counts + QF_CACHE_LINE), sizeof(int16_t));
    float *design = calloc((size_t)(8 * hop), sizeof *design);
    const bool ready = r->memory && design;
    if (ready) {
        r->taps = qf_aligned(r->memory);
        r->counts = r->taps + taps + SPARE_COUNTS;
        for (int p = 0; p < 2; p++) design_phase(design, p, hop, fs / (1 << r->halvings));
        round_taps(design, hop, r->halvings, r->taps);
        if (hop == 2 * PHASES) unfold_taps(r->taps, r->decimating_taps);
    }
    free(design);
    return ready;
}

bool qf_resampler_init(qf_resampler *r, const qf_stream *stream)
{
    const int hop = qf_frame_hop(stream->fs);
    r->usual_span = calloc((size_t)stream->leads, sizeof *r->usual_span);
    if (!r->usual_span || !qf_analysis_init(&r->bank, hop)) return false;
    for (int p = 0; p < 2; p++) design_phase(r->bank.taps, p, hop, stream->fs);
    return init_integers(r, hop, stream->fs);
}

void qf_resampler_free(qf_resampler *r)
{
    qf_analysis_free(&r->bank);
    free(r->memory);
    free(r->usual_span);
}

/* Some frames of a lead, and where their wave goes. */
typedef struct {
    const qf_stream *stream;
    int lead;
    int64_t frame;
    int frames;
    float *samples;
    int length;
    float *wave;
} piece;

/* The share of the upcoming samples that a kernel fetches while it reads so many. */
static qf_upcoming to_fetch(const piece *p, int length)
{
    qf_upcoming *upcoming = &p->stream->lead[p->lead].upcoming;
    const qf_upcoming share = *upcoming;
    upcoming->address += (uintptr_t)(length / 4 * upcoming->bytes_per_sample);
    return share;
}

static qf_range resample_floats(qf_resampler *r, const piece *p)
{
    _Alignas(64) float rows[4][QF_WAVE_PIECE + QF_PAD];
    float *const folded[4] = {rows[0], rows[1], rows[2], rows[3]};
    for (int done = 0; done < p->frames; done += r->bank.batch) {
        const int count = QF_MIN(p->frames - done, r->bank.batch);
        qf_analysis_run(&r->bank, p->stream, p->lead, p->frame + done, count, folded);
        p->stream->kernels->unfold(folded, count, p->wave + PHASES * done);
    }
    return p->stream->kernels->range(p->wave, PHASES * p->frames, (qf_upcoming){0});
}

static qf_range resample_integers(qf_resampler *r, const piece *p, qf_range range)
{
    const qf_kernels *kernels = p->stream->kernels;
    const float middle = 0.5f * (range.lowest + range.highest);
    const float reach = QF_MAX(range.highest - middle, middle - range.lowest);
    kernels->to_counts(p->samples, p->length, middle, QF_LARGEST_COUNT / reach, to_fetch(p, p->length),
                       r->counts);
    for (int i = 0; i < r->halvings; i++)
        kernels->halve(r->counts, p->length >> (i + 1), to_fetch(p, p->length >> i));
    if (!r->halvings) qf_fetch_samples(p->stream->lead + p->lead, p->length / 4);
    const float gain = reach * (1.0f / QF_LARGEST_COUNT / TAP_ONE);
    const int hop = r->bank.hop >> r->halvings;
    if (hop == 2 * PHASES && p->frames == QF_WAVE_PIECE)
        return kernels->decimate(r->counts + 1, PHASES * p->frames, r->decimating_taps, gain, middle,
                                 p->wave);
    return kernels->resample(r->counts, hop, p->frames, r->taps, gain, middle, p->wave);
}

static bool is_constant(const float *x, int n)
{
    if ((x[n - 1] != x[0]) | (x[n / 2] != x[0])) return false;
    int equal = 1;
    while (equal < n && x[equal] == x[0]) equal++;
    return equal == n;
}

static float span_of(qf_range range)
{
    return range.highest - range.lowest;
}

typedef struct {
    float samples, wave;
} spans;

static spans resample_piece(qf_resampler *r, const piece *p)
{
    const qf_range range = p->stream->kernels->range(p->samples, p->length, to_fetch(p, p->length));
    const float span = span_of(range);
    /* A gap's wave must be exactly constant, which it would not be on the scales of two pieces. */
    const int edge = 3 * r->bank.hop;
    const bool ends_in_gap =
        is_constant(p->samples, edge) || is_constant(p->samples + p->length - edge, edge);
    const bool fits = span > NARROWEST_SPAN && span < LARGEST_GROWTH * r->usual_span[p->lead];
    return (spans){span,
                   span_of(fits && !ends_in_gap ? resample_integers(r, p, range) : resample_floats(r, p))};
}

void qf_resample(qf_resampler *r, const qf_stream *stream, int lead, int64_t frame, int count, float *wave)
{
    const piece p = {.stream = stream,
                     .lead = lead,
                     .frame = frame,
                     .frames = count,
                     .samples = qf_lead_to_mend(stream->lead + lead, (frame - 3) * r->bank.hop),
                     .length = (count + 3) * r->bank.hop,
                     .wave = wave};
    spans span = resample_piece(r, &p);
    if (span.samples > NEEDLE_SPAN * span.wave &&
        qf_remove_needles(stream->kernels, stream->fs, p.samples, p.length, LEAST_NEEDLE * span.wave))
        span = resample_piece(r, &p);
    float *usual = r->usual_span + lead;
    *usual = *usual > 0 ? QF_MIN(span.samples, USUAL_GROWTH * *usual) : span.samples;
}
