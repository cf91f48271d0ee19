#include "wave.h"

#include <stdlib.h>

#include "needles.h"

/* With a Hann window of 3.25 hops, this puts 50 Hz in the stop band. */
#define CUTOFF_HZ 35.0
#define HIGHEST_CUTOFF_OF_RATE 0.42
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

static int16_t *integer_tap(int16_t *taps, int t, int filter)
{
    return taps + 64 * (t / 8) + 16 * filter + t % 8;
}

/* Each tap carries its rounding error to the next, so that all phases pass a constant alike. */
static void round_taps(const float *taps, int hop, int16_t *out)
{
    for (int filter = 0; filter < 4; filter++) {
        double sum = 0;
        long rounded_sum = 0;
        for (int t = 0; t < 2 * hop; t++) {
            sum += QF_TAP_ONE * (double)taps[4 * t + filter];
            int16_t *tap = integer_tap(out, t, filter);
            tap[0] = tap[8] = (int16_t)(lround(sum) - rounded_sum);
            rounded_sum += tap[0];
        }
    }
}

bool qf_resampler_init(qf_resampler *r, const qf_stream *stream)
{
    const int hop = qf_frame_hop(stream->fs);
    r->taps = calloc((size_t)(8 * QF_ROUND_UP(2 * hop, 8)), sizeof *r->taps);
    r->scratch = malloc((size_t)((QF_WAVE_PIECE + 3) * hop + QF_PAD) * sizeof *r->scratch);
    r->usual_span = calloc((size_t)stream->leads, sizeof *r->usual_span);
    if (!qf_analysis_init(&r->bank, hop) || !r->taps || !r->scratch || !r->usual_span) return false;
    for (int p = 0; p < 2; p++) design_phase(r->bank.taps, p, hop, stream->fs);
    round_taps(r->bank.taps, hop, r->taps);
    return true;
}

void qf_resampler_free(qf_resampler *r)
{
    qf_analysis_free(&r->bank);
    free(r->taps);
    free(r->scratch);
    free(r->usual_span);
}

static void resample_floats(qf_resampler *r, const qf_stream *stream, int lead, int64_t frame, int count,
                            float *wave)
{
    _Alignas(64) float rows[4][QF_WAVE_PIECE + QF_PAD];
    float *const folded[4] = {rows[0], rows[1], rows[2], rows[3]};
    for (int done = 0; done < count; done += r->bank.batch) {
        const int n = QF_MIN(count - done, r->bank.batch);
        qf_analysis_run(&r->bank, stream, lead, frame + done, n, folded);
        stream->kernels->unfold(folded, n, wave + PHASES * done);
    }
}

static bool is_constant(const float *x, int n)
{
    int equal = 1;
    while (equal < n && x[equal] == x[0]) equal++;
    return equal == n;
}

static float span_of(qf_range range)
{
    return range.highest - range.lowest;
}

/* Returns the span of the piece's samples. */
static float resample_piece(qf_resampler *r, const qf_stream *stream, int lead, int64_t frame, int count,
                            float *wave)
{
    const int hop = r->bank.hop;
    const int n = (count + 3) * hop;
    const float *x = qf_lead_at(stream->lead + lead, (frame - 3) * hop);
    const qf_range range = stream->kernels->range(x, n);
    const float span = span_of(range);
    /* A gap's wave must be exactly constant, which it would not be on the scales of two pieces. */
    const bool ends_in_gap = is_constant(x, 3 * hop) || is_constant(x + n - 3 * hop, 3 * hop);
    if (ends_in_gap || span < NARROWEST_SPAN || span > LARGEST_GROWTH * r->usual_span[lead]) {
        resample_floats(r, stream, lead, frame, count, wave);
        return span;
    }
    qf_upcoming *upcoming = &stream->lead[lead].upcoming;
    stream->kernels->resample(x, hop, count, range, r->taps, r->scratch, *upcoming, wave);
    upcoming->address += (uintptr_t)(count * hop * upcoming->bytes_per_sample);
    return span;
}

void qf_resample(qf_resampler *r, const qf_stream *stream, int lead, int64_t frame, int count, float *wave)
{
    float span = resample_piece(r, stream, lead, frame, count, wave);
    const float wave_span = span_of(stream->kernels->range(wave, PHASES * count));
    if (span > NEEDLE_SPAN * wave_span) {
        float *x = qf_lead_to_mend(stream->lead + lead, (frame - 3) * r->bank.hop);
        const int n = (count + 3) * r->bank.hop;
        if (qf_remove_needles(stream->kernels, stream->fs, x, n, LEAST_NEEDLE * wave_span))
            span = resample_piece(r, stream, lead, frame, count, wave);
    }
    float *usual = r->usual_span + lead;
    *usual = *usual > 0 ? QF_MIN(span, USUAL_GROWTH * *usual) : span;
}
