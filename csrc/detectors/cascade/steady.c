#include "steady.h"

#include <stdlib.h>

#include "networks.h"
#include "numbers.h"

#define CONFIRMED_BEATS 6
#define MOST_SKIPPED_BLOCKS 32
/* How far a beat's envelopes may lie from the usual. An envelope is the root of an amplitude. */
#define BROAD_TOLERANCE 0.25f
#define SHARP_TOLERANCE 0.38f
#define OTHER_TOLERANCE 0.35f
/* With more peaks than this that do not fit, the networks judge all of the block. */
#define MOST_UNUSUAL 4
#define SIZE_GAIN 0.2f
#define LARGEST_GROWTH 2.5f
/* In usual intervals. */
#define EARLIEST_BEAT 0.55f
#define BEAT_DUE 0.85f
#define INTERVAL_GAIN 0.25f
#define LONGEST_INTERVAL_FRAMES 64
#define SHORTEST_INTERVAL_FRAMES 6
#define T_WAVE_FRAMES 11
#define P_WAVE_FRAMES 8
#define COMPLEX_FRAMES 3 /* to either side of its highest peak */
/* A ceiling lies this far above a dismissed peak, and sinks by this share with every block until the networks
 * raise it. */
#define CEILING_MARGIN 1.25f
#define CEILING_DECAY 0.005f
/* Of the usual beat. */
#define LOWEST_LEVEL 0.7f
#define LOWEST_CEILING 0.38f
#define HIGHEST_CEILING 0.6f

bool qf_cascade_steady_init(steady_rhythm *steady, int leads)
{
    steady->last_beat = LONG_AGO;
    steady->lead = calloc((size_t)leads, sizeof *steady->lead);
    return steady->lead != NULL;
}

void qf_cascade_steady_free(steady_rhythm *steady)
{
    free(steady->lead);
}

/* Where a block's envelopes are too high to be dismissed in each part of the cycle, and where they are not.
 */
typedef struct {
    frame_mask over_ceiling[CYCLE_PARTS];
    frame_mask usual_beat;
    frame_mask large; /* in the best lead: above any ceiling */
    uint64_t high;    /* likewise: as high as a beat, up to P_WAVE_FRAMES beyond the block */
} block_sizes;

/* An artefact may have the size of a beat in one lead, but seldom in all. */
static inline block_sizes measure(const steady_rhythm *steady, const scene *signal, int64_t block)
{
    const view_set *views = views_at(&signal->blocks, block);
    const qf_kernels *kernels = signal->kernels;
    const int64_t frame = first_frame_of(block);
    const usual_sizes *usual = steady->lead + views->lead[0];
    const float *envelope = broad_at(&signal->front, views->lead[0], frame);
    frame_mask broad[LIMITS];
    frame_mask sharp[LIMITS];
    frame_mask later;
    kernels->exceeding(envelope, usual->broad.limits[0], LIMITS, broad);
    kernels->exceeding(sharp_at(&signal->front, views->lead[0], frame), usual->sharp.limits[0], LARGE, sharp);
    kernels->exceeding(envelope + P_WAVE_FRAMES, usual->broad.limits[0] + LOWEST_BEAT, 1, &later);
    block_sizes sizes = {
        .usual_beat = broad[LOWEST_BEAT] & sharp[LOWEST_BEAT] & ~(broad[HIGHEST_BEAT] | sharp[HIGHEST_BEAT]),
        .large = broad[LARGE],
        .high = broad[LOWEST_BEAT] | (uint64_t)later << P_WAVE_FRAMES,
    };
    for (int part = 0; part < CYCLE_PARTS; part++) sizes.over_ceiling[part] = broad[part] | sharp[part];
    for (int v = 1; v < views->count; v++) {
        const int lead = views->lead[v];
        usual = steady->lead + lead;
        kernels->exceeding(broad_at(&signal->front, lead, frame), usual->broad.limits[1], LARGE, broad);
        kernels->exceeding(sharp_at(&signal->front, lead, frame), usual->sharp.limits[1], CYCLE_PARTS, sharp);
        for (int part = 0; part < CYCLE_PARTS; part++) sizes.over_ceiling[part] |= broad[part] | sharp[part];
        sizes.usual_beat &= broad[LOWEST_BEAT] & ~broad[HIGHEST_BEAT];
    }
    return sizes;
}

/* The first frame of a block, and so many after it; none if that is negative. */
static inline frame_mask up_to(int frame)
{
    return frame < 0 ? 0 : (frame_mask)(((uint64_t)2 << frame) - 1);
}

/* The frames that are followed by one of `later`, after their complex and within P_WAVE_FRAMES. */
static inline frame_mask followed_by(uint64_t later)
{
    _Static_assert(P_WAVE_FRAMES - COMPLEX_FRAMES == 5, "five distances are joined");
    const uint64_t two = later | later >> 1;
    return (frame_mask)((two | two >> 2 | later >> 4) >> (COMPLEX_FRAMES + 1));
}

static inline bool tops_its_complex(const float *x)
{
    return x[0] >= QF_MAX(QF_MAX(x[-2], x[2]), QF_MAX(x[-COMPLEX_FRAMES], x[COMPLEX_FRAMES]));
}

static inline void follow_beat(steady_rhythm *steady, int64_t frame)
{
    const int64_t interval = frame - steady->last_beat;
    if (interval < SHORTEST_INTERVAL_FRAMES) return;
    steady->interval += INTERVAL_GAIN * ((float)QF_MIN(interval, LONGEST_INTERVAL_FRAMES) - steady->interval);
    steady->last_beat = frame;
}

static sorted_peaks sort_by_size(const steady_rhythm *steady, const scene *signal, const block_peaks *peaks)
{
    const block_sizes sizes = measure(steady, signal, peaks->block);
    const int earliest = QF_MAX((int)(EARLIEST_BEAT * steady->interval) + 1, SHORTEST_INTERVAL_FRAMES);
    const int due = (int)(BEAT_DUE * steady->interval);
    /* An atrial pacing spike may have the size of a beat, but the beat follows. */
    const frame_mask followed = followed_by(sizes.high);
    const frame_mask beat_like = sizes.usual_beat & ~followed;
    int last = (int)QF_MAX(steady->last_beat - first_frame_of(peaks->block), -LONGEST_INTERVAL_FRAMES);
    frame_mask after_beat = up_to(last + T_WAVE_FRAMES);
    frame_mask not_due = up_to(last + due);
    frame_mask in_complex = up_to(last + COMPLEX_FRAMES);
    frame_mask beats = 0;
    for (frame_mask left = peaks->crests & sizes.large; left; left &= left - 1) {
        const int at = qf_lowest_bit(left);
        if (!tops_its_complex(peaks->envelope + at)) continue;
        const frame_mask beat = beat_like & (frame_mask)(at - last >= earliest) << at;
        beats |= beat;
        in_complex |= (frame_mask)((uint64_t)beat * ((2u << 2 * COMPLEX_FRAMES) - 1) >> COMPLEX_FRAMES);
        after_beat |= (((frame_mask)2 << T_WAVE_FRAMES) - 1) << at;
        not_due |= (frame_mask)(((uint64_t)2 << due) - 1) << at;
        last = at;
    }
    const frame_mask before_beat = (followed | (frame_mask)(sizes.high >> 2 | sizes.high >> 3)) & ~after_beat;
    /* Where a beat is due and none follows, the smallest peak may be it. */
    const frame_mask between_beats = not_due & ~(after_beat | before_beat);
    const frame_mask dismissed = (after_beat & ~sizes.over_ceiling[AFTER_BEAT]) |
                                 (before_beat & ~sizes.over_ceiling[BEFORE_BEAT]) |
                                 (between_beats & ~sizes.over_ceiling[BETWEEN_BEATS]);
    return (sorted_peaks){.beats = beats,
                          .unusual = peaks->crests & ~(dismissed | in_complex),
                          .usual = beat_like,
                          .calm = true};
}

static bool may_skip_networks(const steady_rhythm *steady, const view_set *views, const lead_block *best)
{
    /* A trainer has to see every candidate. */
    if (qf_cascade_screen_network.observer) return false;
    const bool shrunken = best->level < LOWEST_LEVEL * steady->lead[views->lead[0]].broad.beat;
    return steady->confirmed >= CONFIRMED_BEATS && steady->skipped < MOST_SKIPPED_BLOCKS && !best->noisy &&
           best->live == 1 && !shrunken;
}

sorted_peaks qf_cascade_sort_peaks(steady_rhythm *steady, const scene *signal, const block_peaks *peaks)
{
    const view_set *views = views_at(&signal->blocks, peaks->block);
    const sorted_peaks unsorted = {.unusual = peaks->crests};
    const sorted_peaks sorted =
        may_skip_networks(steady, views, peaks->best) ? sort_by_size(steady, signal, peaks) : unsorted;
    steady->unlearned++;
    steady->skipped++;
    if (sorted.unusual) return qf_count_bits(sorted.unusual) > MOST_UNUSUAL ? unsorted : sorted;
    for (frame_mask left = sorted.beats; left; left &= left - 1)
        follow_beat(steady, first_frame_of(peaks->block) + qf_lowest_bit(left));
    return sorted;
}

/* A candidate's envelopes in one lead. */
typedef struct {
    const float *broad, *sharp;
    usual_sizes *usual;
} view;

static inline view view_of(const steady_rhythm *steady, const scene *signal, int lead, const candidate *c)
{
    return (view){broad_at(&signal->front, lead, c->frame), sharp_at(&signal->front, lead, c->frame),
                  steady->lead + lead};
}

static bool is_usual_beat(view v)
{
    return (fabsf(*v.broad - v.usual->broad.beat) < BROAD_TOLERANCE * v.usual->broad.beat) &
           (fabsf(*v.sharp - v.usual->sharp.beat) < SHARP_TOLERANCE * v.usual->sharp.beat);
}

static cycle_part part_of_cycle(view best, int64_t since_beat)
{
    if (since_beat <= T_WAVE_FRAMES) return AFTER_BEAT;
    float highest = 0;
    for (int i = 2; i <= P_WAVE_FRAMES; i++) highest = QF_MAX(highest, best.broad[i]);
    return highest > (1 - BROAD_TOLERANCE) * best.usual->broad.beat ? BEFORE_BEAT : BETWEEN_BEATS;
}

static inline void learn_beat(usual_size *usual, float size)
{
    const float beat = usual->beat;
    usual->beat = beat > 0 ? beat + SIZE_GAIN * (QF_MIN(size, LARGEST_GROWTH * beat) - beat) : size;
}

static void learn_beat_in(view v)
{
    learn_beat(&v.usual->broad, *v.broad);
    learn_beat(&v.usual->sharp, *v.sharp);
}

static void raise_ceilings(view v, cycle_part part)
{
    const float highest = HIGHEST_CEILING * v.usual->broad.beat;
    float *broad = v.usual->broad.ceiling + part;
    float *sharp = v.usual->sharp.ceiling + part;
    *broad = QF_MIN(QF_MAX(*broad, CEILING_MARGIN * *v.broad), highest);
    *sharp = QF_MIN(QF_MAX(*sharp, CEILING_MARGIN * *v.sharp), highest);
}

static void set_limits(const usual_size *usual, float tolerance, float large, float limits[LIMITS])
{
    const float lowest = LOWEST_CEILING * usual->beat;
    for (int part = 0; part < CYCLE_PARTS; part++) limits[part] = clamp(usual->ceiling[part], lowest, large);
    limits[LOWEST_BEAT] = (1 - tolerance) * usual->beat;
    limits[HIGHEST_BEAT] = (1 + tolerance) * usual->beat;
    limits[LARGE] = large;
}

static void lower_ceilings(usual_sizes *usual, int blocks)
{
    const float kept = 1 / (1 + CEILING_DECAY * (float)blocks);
    for (int part = 0; part < CYCLE_PARTS; part++) {
        usual->broad.ceiling[part] *= kept;
        usual->sharp.ceiling[part] *= kept;
    }
}

static void renew_limits(usual_sizes *usual)
{
    const float large = HIGHEST_CEILING * usual->broad.beat;
    set_limits(&usual->broad, BROAD_TOLERANCE, large, usual->broad.limits[0]);
    set_limits(&usual->sharp, SHARP_TOLERANCE, large, usual->sharp.limits[0]);
    set_limits(&usual->broad, OTHER_TOLERANCE, large, usual->broad.limits[1]);
    set_limits(&usual->sharp, SHARP_TOLERANCE, large, usual->sharp.limits[1]);
}

void qf_cascade_learn_steady(steady_rhythm *steady, const scene *signal, const candidate_group *group)
{
    const view_set *views = views_at(&signal->blocks, group->block);
    for (int v = 0; v < views->count; v++) lower_ceilings(steady->lead + views->lead[v], steady->unlearned);
    steady->unlearned = 0;
    for (const candidate *c = group->items; c < group->items + group->count; c++) {
        const int64_t since_beat = c->frame - steady->last_beat;
        const float logit = c->logit[BY_SHAPE];
        if (logit > 0) follow_beat(steady, c->frame);
        if (c->noisy) continue;
        const view best = view_of(steady, signal, views->lead[0], c);
        const bool sure_beat = logit > 0 && !c->in_doubt;
        if (!c->steady && is_usual_beat(best) && tops_its_complex(best.broad)) {
            steady->confirmed = sure_beat ? QF_MIN(steady->confirmed + 1, CONFIRMED_BEATS) : 0;
            steady->skipped = 0;
        }
        if (sure_beat) {
            for (int v = 0; v < views->count; v++) learn_beat_in(view_of(steady, signal, views->lead[v], c));
        } else if (logit == DISMISSED_LOGIT) {
            const cycle_part part = part_of_cycle(best, since_beat);
            for (int v = 0; v < views->count; v++)
                raise_ceilings(view_of(steady, signal, views->lead[v], c), part);
        }
    }
    for (int v = 0; v < views->count; v++) renew_limits(steady->lead + views->lead[v]);
}
