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
/* A ceiling lies this far above a dismissed peak, and sinks with every block until the networks raise it. */
#define CEILING_MARGIN 1.25f
#define CEILING_DECAY 0.995f
/* Of the usual beat. */
#define LOWEST_LEVEL 0.7f
#define LOWEST_CEILING 0.38f
#define HIGHEST_CEILING 0.6f
#define HIGHEST_OTHER_CEILING 0.7f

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

/* The first limits are the ceilings. */
enum { LOWEST_BEAT = CYCLE_PARTS, HIGHEST_BEAT, LARGE, LIMITS };

/* Where a block's envelopes are too high to be dismissed in each part of the cycle, and where they are not.
 */
typedef struct {
    frame_mask over_ceiling[CYCLE_PARTS];
    frame_mask usual_beat;
    frame_mask large; /* in the best lead: above any ceiling */
    uint64_t high;    /* likewise: as high as a beat, up to P_WAVE_FRAMES beyond the block */
} block_sizes;

static inline void set_limits(const usual_size *usual, float tolerance, float large, float limits[LIMITS])
{
    const float lowest = LOWEST_CEILING * usual->beat;
    for (int part = 0; part < CYCLE_PARTS; part++)
        limits[part] = QF_MIN(QF_MAX(usual->ceiling[part], lowest), large);
    limits[LOWEST_BEAT] = (1 - tolerance) * usual->beat;
    limits[HIGHEST_BEAT] = (1 + tolerance) * usual->beat;
    limits[LARGE] = large;
}

/* An artefact may have the size of a beat in one lead, but seldom in all. */
static block_sizes measure(const steady_rhythm *steady, const scene *signal, int64_t block)
{
    const view_set *views = views_at(&signal->blocks, block);
    block_sizes sizes = {.usual_beat = ~(frame_mask)0};
    for (int v = 0; v < views->count; v++) {
        const usual_sizes *usual = steady->lead + views->lead[v];
        const float *broad = broad_at(&signal->front, views->lead[v], first_frame_of(block));
        const float *sharp = sharp_at(&signal->front, views->lead[v], first_frame_of(block));
        const bool best = v == 0;
        const float large = (best ? HIGHEST_CEILING : HIGHEST_OTHER_CEILING) * usual->broad.beat;
        float broad_limits[LIMITS];
        float sharp_limits[LIMITS];
        frame_mask over_broad[LIMITS];
        frame_mask over_sharp[LIMITS];
        set_limits(&usual->broad, best ? BROAD_TOLERANCE : OTHER_TOLERANCE, large, broad_limits);
        set_limits(&usual->sharp, SHARP_TOLERANCE, large, sharp_limits);
        signal->kernels->exceeding(broad, broad_limits, best ? LIMITS : LARGE, over_broad);
        signal->kernels->exceeding(sharp, sharp_limits, best ? LARGE : CYCLE_PARTS, over_sharp);
        for (int part = 0; part < CYCLE_PARTS; part++)
            sizes.over_ceiling[part] |= over_broad[part] | over_sharp[part];
        sizes.usual_beat &= over_broad[LOWEST_BEAT] & ~over_broad[HIGHEST_BEAT];
        if (!best) continue;
        frame_mask later;
        signal->kernels->exceeding(broad + P_WAVE_FRAMES, broad_limits + LOWEST_BEAT, 1, &later);
        sizes.usual_beat &= over_sharp[LOWEST_BEAT] & ~over_sharp[HIGHEST_BEAT];
        sizes.large = over_broad[LARGE];
        sizes.high = over_broad[LOWEST_BEAT] | (uint64_t)later << P_WAVE_FRAMES;
    }
    return sizes;
}

/* The frames of a block up to one that may lie outside it. */
static inline frame_mask up_to(int64_t frame)
{
    return (frame_mask)(((uint64_t)1 << QF_MIN(QF_MAX(frame + 1, 0), BLOCK_FRAMES)) - 1);
}

/* The frames that are followed by one of `later`, from `nearest` to P_WAVE_FRAMES away. */
static inline frame_mask followed_by(uint64_t later, int nearest)
{
    uint64_t mask = 0;
    for (int distance = nearest; distance <= P_WAVE_FRAMES; distance++) mask |= later >> distance;
    return (frame_mask)mask;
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
    const frame_mask beat_like = sizes.usual_beat & ~followed_by(sizes.high, COMPLEX_FRAMES + 1);
    int64_t last = steady->last_beat - first_frame_of(peaks->block);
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
    const frame_mask before_beat = followed_by(sizes.high, 2) & ~after_beat;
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

static void lower_ceilings(steady_rhythm *steady, const view_set *views)
{
    for (int v = 0; v < views->count; v++)
        for (int part = 0; part < CYCLE_PARTS; part++) {
            steady->lead[views->lead[v]].broad.ceiling[part] *= CEILING_DECAY;
            steady->lead[views->lead[v]].sharp.ceiling[part] *= CEILING_DECAY;
        }
}

sorted_peaks qf_cascade_sort_peaks(steady_rhythm *steady, const scene *signal, const block_peaks *peaks)
{
    const view_set *views = views_at(&signal->blocks, peaks->block);
    const sorted_peaks unsorted = {.unusual = peaks->crests};
    const sorted_peaks sorted =
        may_skip_networks(steady, views, peaks->best) ? sort_by_size(steady, signal, peaks) : unsorted;
    lower_ceilings(steady, views);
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
    const float highest = HIGHEST_OTHER_CEILING * v.usual->broad.beat;
    float *broad = v.usual->broad.ceiling + part;
    float *sharp = v.usual->sharp.ceiling + part;
    *broad = QF_MIN(QF_MAX(*broad, CEILING_MARGIN * *v.broad), highest);
    *sharp = QF_MIN(QF_MAX(*sharp, CEILING_MARGIN * *v.sharp), highest);
}

void qf_cascade_learn_steady(steady_rhythm *steady, const scene *signal, const candidate_group *group)
{
    const view_set *views = views_at(&signal->blocks, group->block);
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
}
