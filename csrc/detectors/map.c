/* Jeong, Sin, Kim and Lee: maximum a-posteriori estimation of pulses B * (v(k - Q) - v(k - Q - T)) in white
 * noise. At 100 Hz v is 1, 1, -1, -1; at any rate it is the difference of the track's triangle. */
#include <stdlib.h>

#include "engine/mark.h"
#include "engine/recent.h"
#include "map_search.h"
#include "track.h"

#define RATE_HZ 90
#define LOW_PASS_NULL_HZ 50 /* (1 + 1/z)^2 at 100 Hz */
#define WIDEST_S 0.08       /* t2 */
#define SPACING_S 0.25 /* D */
/* An observation interval; the pulses of its first part are final, and the next one starts there. */
#define INTERVAL_S 3.0
#define FINAL_S 2.0
#define MOST_PULSES 16
/* b1 and b2, over the mean strength of the recent beats. Noise, clipped to leave out the beats, adds to b1. */
#define LEAST_AMPLITUDE 0.85f
#define MOST_AMPLITUDE 3.0f
#define NOISE_WEIGHT 4.0f
#define NOISE_CLIP 0.3f
/* Eq. 14's prior on the count: b1 falls where this many mean RR intervals pass without a pulse. */
#define OVERDUE_RR 1.5f
#define OVERDUE_FACTOR 0.6f
/* A pulse this soon after a beat, with less than this share of its strength, is its T wave. */
#define T_WAVE_S 0.36
#define T_WAVE_RR 0.55f
#define T_WAVE_SHARE 0.8f
/* After this long without a beat the strength is learnt again. */
#define SILENCE_S 4.0
#define MARK_RADIUS_S 0.08

enum { LOW, MATCHED };

static const qf_filter DIFFERENCE = {.taps = {{0, 1}, {1, -1}}, .count = 2, .reach = 1};

typedef struct {
    qf_track track;
    qf_marker marker;
    bool exact, marked;
    float energies[QF_PULSE_WIDTHS]; /* 1 - g(T) */
    float unit;                      /* the B that gives a match of 1 - g(T) */
    int widths, spacing, interval, final;
    int64_t start, last; /* of the next interval, and the last beat */
    float last_strength;
    qf_recent strengths, intervals;
    bool learning;
} map;

typedef struct {
    int arrival, width;
    float amplitude, strength; /* the strength is |B| * sqrt(1 - g(T)) */
} pulse;

static void destroy(void *state)
{
    qf_track_free(&((map *)state)->track);
    free(state);
}

static double low_pass(const qf_track *t, int k) { return k >= 0 && k <= 2 * t->reach ? t->taps[k].weight : 0; }
static double v(const qf_track *t, int k) { return low_pass(t, k) - low_pass(t, k - t->hop); }

/* Eq. 7, for a v whose peak is 1. */
static void describe_pulse(map *d)
{
    const qf_track *t = &d->track;
    double peak = 0, correlation[QF_PULSE_WIDTHS + 1] = {0};
    for (int k = 0; k <= 2 * t->reach + t->hop; k++) {
        peak = fmax(peak, v(t, k));
        for (int width = 0; width <= d->widths; width++) correlation[width] += v(t, k) * v(t, k - width * t->hop);
    }
    for (int width = 1; width <= d->widths; width++) d->energies[width - 1] = (float)(1 - correlation[width] / correlation[0]);
    d->unit = (float)(peak / (2 * correlation[0]));
}

static void *create(const qf_stream *stream, bool exact, bool marked)
{
    map *d = calloc(1, sizeof *d);
    if (!d) return NULL;
    qf_track *t = &d->track;
    if (!qf_track_init(t, stream, RATE_HZ, LOW_PASS_NULL_HZ, INTERVAL_S + 0.5)) {
        destroy(d);
        return NULL;
    }
    d->exact = exact, d->marked = marked, d->learning = true;
    d->marker = qf_marker_for(stream->kernels, stream->fs, MARK_RADIUS_S);
    d->widths = qf_track_positions(t, WIDEST_S);
    d->spacing = (int)(SPACING_S * t->rate_hz);
    d->interval = qf_track_positions(t, INTERVAL_S);
    d->final = qf_track_positions(t, FINAL_S);
    d->last = -d->spacing;
    describe_pulse(d);
    return d;
}

/* Eq. 9 at one arrival time: the width and amplitude that explain the most. */
static pulse pulse_at(const map *d, const float *y, int arrival)
{
    int best = 1;
    float top = 0;
    for (int width = 1; width <= d->widths; width++) {
        const float match = y[arrival] - y[arrival + width], explained = match * match / d->energies[width - 1];
        best += (width - best) & -(explained > top);
        top = QF_MAX(explained, top);
    }
    return (pulse){arrival, best, d->unit * (y[arrival] - y[arrival + best]) / d->energies[best - 1], sqrtf(top)};
}

static int first_free(const map *d) { return (int)QF_MAX(d->last + d->spacing - d->start, 0); }

/* The arrivals before `to` that may follow the last beat, for a given b1. */
static int search(const map *d, const float *y, int to, float least, int32_t *chosen)
{
    float gain[QF_MAP_CANDIDATES + 2 * QF_PAD];
    int32_t positions[QF_MAP_CANDIDATES];
    const int from = first_free(d), n = to - from;
    if (n <= 0) return 0;
    d->track.kernels->pulses(y + from - 1, n + 2, d->energies, d->widths, least, MOST_AMPLITUDE * qf_recent_mean(&d->strengths), gain);
    const int found = d->track.kernels->peaks(gain + 1, n, d->exact ? 0 : 1, 0, positions);
    const int count = (d->exact ? qf_map_exact : qf_map_approximate)((qf_candidates){gain + 1, positions, found, d->spacing}, chosen);
    for (int i = 0; i < count; i++) chosen[i] += from;
    return count;
}

/* Reports a pulse, unless it is a T wave. */
static bool accept(map *d, const qf_stream *stream, pulse p)
{
    const qf_track *t = &d->track;
    const int64_t arrival = d->start + p.arrival, middle = (2 * arrival + 1 + p.width) * t->hop / 2;
    const float level = qf_recent_mean(&d->strengths), rr = (float)(arrival - d->last);
    const bool early = rr < T_WAVE_S * t->rate_hz && rr < T_WAVE_RR * qf_recent_mean(&d->intervals);
    if (early && p.strength < T_WAVE_SHARE * QF_MIN(level, d->last_strength)) return false;
    const int64_t sample = d->marked ? qf_mark_sample(&d->marker, stream, middle) : middle;
    qf_emit(stream, (qf_beat){.sample = sample, .amplitude = p.amplitude, .width_s = (float)(p.width / t->rate_hz)});
    qf_recent_add(&d->strengths, QF_MIN(p.strength, MOST_AMPLITUDE * level));
    if (!d->learning) qf_recent_add(&d->intervals, rr);
    d->last = arrival, d->last_strength = p.strength, d->learning = false;
    return true;
}

/* Takes the strongest pulse that a lower b1 finds before the next one, if a beat is overdue. */
static bool fill_in(map *d, const qf_stream *stream, const float *y, int next, float least)
{
    if (d->learning || (float)(d->start + next - d->last) <= OVERDUE_RR * qf_recent_mean(&d->intervals)) return false;
    int32_t faint[MOST_PULSES];
    pulse best = {.arrival = d->final};
    for (int i = search(d, y, next - d->spacing + 1, OVERDUE_FACTOR * least, faint); i-- > 0;) {
        const pulse p = pulse_at(d, y, faint[i]);
        if (p.strength > best.strength) best = p;
    }
    return best.arrival < d->final && accept(d, stream, best);
}

static void learn(map *d, const float *y)
{
    float level = 0;
    for (int i = 0; i < d->interval; i++) level = fmaxf(level, pulse_at(d, y, i).strength);
    qf_recent_fill(&d->strengths, level);
    qf_recent_fill(&d->intervals, (float)d->track.rate_hz);
    d->learning = true;
}

/* b1. The noise is the mean amplitude at the second width, of which a sample is enough. */
static float least_amplitude(const map *d, const float *y)
{
    const float level = qf_recent_mean(&d->strengths), clip = NOISE_CLIP * level * d->energies[1];
    float sum = 0, count = 0;
    for (int i = 0; i < d->interval; i += 4, count++) sum += QF_MIN(fabsf(y[i] - y[i + 2]), clip);
    return LEAST_AMPLITUDE * level + NOISE_WEIGHT * sum / (count * d->energies[1]);
}

static void observe(map *d, const qf_stream *stream)
{
    const float *y = qf_track_at(&d->track, MATCHED, d->start);
    if (d->learning || d->start - d->last > qf_track_positions(&d->track, SILENCE_S)) learn(d, y);
    const float least = least_amplitude(d, y);
    int32_t chosen[MOST_PULSES];
    const int count = search(d, y, d->interval, least, chosen);
    chosen[count] = d->interval;
    for (const int32_t *next = chosen;; next++) {
        while (fill_in(d, stream, y, *next, least)) continue;
        if (*next >= d->final) return;
        accept(d, stream, pulse_at(d, y, *next));
    }
}

static void process(void *state, const qf_stream *stream)
{
    map *d = state;
    qf_track *t = &d->track;
    while (qf_track_step(t, stream)) {
        qf_track_filter(t, &DIFFERENCE, LOW, MATCHED);
        for (; d->start + d->interval + d->widths < t->start + t->count - t->lag[MATCHED]; d->start += d->final) observe(d, stream);
    }
}

static void *create_marked(const qf_stream *stream) { return create(stream, false, true); }
static void *create_approximate(const qf_stream *stream) { return create(stream, false, false); }
static void *create_exact(const qf_stream *stream) { return create(stream, true, false); }

#define METHOD(label, maker) \
    {.name = label, .history_s = INTERVAL_S + 1, .tail_s = INTERVAL_S + 0.5, .create = maker, .process = process, .destroy = destroy}

/* The first marks R. The others report the middle of each pulse, as the model has it. */
const qf_method qf_map = METHOD("map", create_marked);
const qf_method qf_map_pulses = METHOD("map-approximate", create_approximate);
const qf_method qf_map_exact_pulses = METHOD("map-exact", create_exact);
