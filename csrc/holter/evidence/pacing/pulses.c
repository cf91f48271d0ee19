#include "pulses.h"

#include <stdlib.h>

#include "kernels/vectors.h"

#define FIRST_PROBES 4
#define PROBE_EVERY 23 /* beats; a prime, so as not to keep step with a pattern */
#define ALERT_BEATS 24
/* An interval is long beyond this multiple of the one before, kept within these. */
#define LONG_RATIO 1.4
#define LEAST_LONG_S 1.2
#define MOST_LONG_S 2.5

#define PIECE_S (QF_ATRIAL_SPIKE_BEFORE_S + QF_SPIKE_AFTER_S)
#define PIECE_PARTS 4
/* An atrial spike, a ventricular one, and a QRS that is sharper than either. */
#define EVENTS_A_PIECE 3
/* A recorder's filters make a pulse ring for this long. */
#define RINGING_S 0.05
/* A pulse's sharpness exceeds these multiples of the background's, of its own range and of the QRS's. */
#define LEAST_SALIENCE 12.0f
#define LEAST_NARROWNESS 0.12f
#define LEAST_HEIGHT 0.02f
/* Unlike an edge, it comes back to within this share of its range. */
#define LARGEST_STEP 0.7f
#define RESPONSE_FROM_S 0.04
#define RESPONSE_S 0.16

typedef struct {
    int64_t sample;
    float sharpness;
} candidate;

static int piece_length(const qf_held_samples *held)
{
    return QF_ROUND_UP(qf_samples_in(held, PIECE_S), 4 * PIECE_PARTS);
}

/* The mean sharpness in the second calmest part, since two spikes can fill the others. */
static float background(const qf_sharp_stretch *stretch)
{
    const int part = stretch->length / PIECE_PARTS;
    float least = INFINITY;
    float second = INFINITY;
    for (int i = 0; i < PIECE_PARTS; i++) {
        const float mean = qf_mean(stretch->sharpness + i * part, part);
        second = QF_MIN(second, QF_MAX(least, mean));
        least = QF_MIN(least, mean);
    }
    return second;
}

/* Adds the pulses of a measured stretch to the candidates, and returns their new number. */
static int collect(qf_sharp_stretch *stretch, int64_t start, float qrs_range, candidate *found, int count)
{
    const float floor = QF_MAX(LEAST_SALIENCE * background(stretch), LEAST_HEIGHT * qrs_range);
    const int ringing = qf_samples_in(stretch->held, RINGING_S);
    for (int round = 0; round < EVENTS_A_PIECE; round++) {
        const qf_sharp_event event = qf_sharpest(stretch);
        if (!(event.sharpness > floor)) break;
        if (event.sharpness > LEAST_NARROWNESS * event.range && event.step < LARGEST_STEP * event.range) {
            int place = count++;
            for (; place > 0 && found[place - 1].sample > start + event.at; place--)
                found[place] = found[place - 1];
            found[place] = (candidate){start + event.at, event.sharpness};
        }
        const int end = QF_MIN(event.at + ringing, stretch->length);
        for (int i = QF_MAX(event.at - ringing, 0); i < end; i++) stretch->sharpness[i] = 0;
    }
    return count;
}

static int16_t packed_log(float size)
{
    return (int16_t)(QF_PULSE_LOG_STEPS * qf_rough_log(size + QF_NO_ENERGY));
}

/* The largest possible where no lead shows what follows. */
static int16_t response_to(qf_sharp_stretch *stretch, int64_t sample)
{
    const qf_held_samples *held = stretch->held;
    const int length = QF_ROUND_UP(qf_samples_in(held, RESPONSE_S), 4);
    float largest = -1;
    for (int l = 0; l < held->leads; l++) {
        if (!qf_held_read(held, l, sample + qf_samples_in(held, RESPONSE_FROM_S), length, stretch->samples))
            continue;
        const float range = qf_peak_to_peak(stretch->samples, length);
        largest = QF_MAX(largest, range);
    }
    return largest < 0 ? INT16_MAX : packed_log(largest);
}

/* One pulse may be found in several leads, and in two pieces. */
static bool add(qf_pulse_search *search, qf_sharp_stretch *stretch, candidate next)
{
    qf_pulse_list *list = &search->found;
    const double tick = (double)next.sample / (stretch->held->fs * QF_PULSE_TICK_S);
    if (tick > UINT32_MAX) return true;
    const bool again = list->count && tick < list->pulses[list->count - 1].tick + RINGING_S / QF_PULSE_TICK_S;
    const int16_t height = packed_log(next.sharpness);
    if (again && height <= list->pulses[list->count - 1].height) return true;
    if (again) list->count--;
    if (list->count == list->capacity) {
        const size_t capacity = 2 * list->capacity + 64;
        qf_pulse *larger = realloc(list->pulses, capacity * sizeof *larger);
        if (!larger) return false;
        list->pulses = larger;
        list->capacity = capacity;
    }
    list->pulses[list->count++] =
        (qf_pulse){.tick = (uint32_t)tick, .height = height, .response = response_to(stretch, next.sample)};
    search->alert_beats = ALERT_BEATS;
    return true;
}

/* Searches what is new in the piece that ends at `end`. */
static bool search_piece(qf_pulse_search *search, qf_sharp_stretch *stretch, int64_t end, bool ends_in_qrs)
{
    const int length = piece_length(stretch->held);
    candidate found[QF_HELD_LEADS * EVENTS_A_PIECE];
    int count = 0;
    for (int l = 0; l < stretch->held->leads; l++) {
        if (!qf_sharp_measure(stretch, l, end - length, length)) continue;
        if (ends_in_qrs) search->qrs_range[l] = qf_peak_to_peak(stretch->samples, length);
        count = collect(stretch, end - length, search->qrs_range[l], found, count);
    }
    for (int i = 0; i < count; i++) {
        if (found[i].sample >= search->searched_until && !add(search, stretch, found[i])) return false;
    }
    search->searched_until = end;
    return true;
}

static bool search_whole_pieces(qf_pulse_search *search, qf_sharp_stretch *stretch, int64_t end)
{
    const int length = piece_length(stretch->held);
    while (search->searched_until + length < end) {
        if (!search_piece(search, stretch, search->searched_until + length, false)) return false;
    }
    return true;
}

static bool ends_long_interval(const qf_pulse_search *search, double fs, int64_t sample)
{
    const double interval = (double)(sample - search->last_mark);
    return interval > LEAST_LONG_S * fs &&
           interval > QF_MIN(LONG_RATIO * (double)search->last_interval, MOST_LONG_S * fs);
}

bool qf_pulses_reach(qf_pulse_search *search, qf_sharp_stretch *stretch, int64_t sample)
{
    return !ends_long_interval(search, stretch->held->fs, sample) ||
           search_whole_pieces(search, stretch, sample);
}

bool qf_pulses_reach_beat(qf_pulse_search *search, qf_sharp_stretch *stretch, int64_t mark)
{
    const int64_t end = mark + qf_samples_in(stretch->held, QF_SPIKE_AFTER_S);
    const bool whole = search->alert_beats > 0 || ends_long_interval(search, stretch->held->fs, mark);
    const bool probed = search->beats < FIRST_PROBES || search->beats % PROBE_EVERY == 0;
    if (whole && !search_whole_pieces(search, stretch, end)) return false;
    if ((whole || probed) && !search_piece(search, stretch, end, true)) return false;
    search->alert_beats -= search->alert_beats > 0;
    search->beats++;
    search->last_interval = mark - search->last_mark;
    search->last_mark = mark;
    search->searched_until = end;
    return true;
}
