/* The fast path. In steady rhythm the networks would only repeat themselves, so a peak skips them if it is
 * what they have just been sure of: a beat of the usual size near its time, or something no larger than what
 * they dismissed in the same part of the cycle. */
#ifndef QF_CASCADE_STEADY_H
#define QF_CASCADE_STEADY_H

#include "candidates.h"

typedef enum { AFTER_BEAT, BEFORE_BEAT, BETWEEN_BEATS, CYCLE_PARTS } cycle_part;

/* The first limits are the ceilings. */
enum { LOWEST_BEAT = CYCLE_PARTS, HIGHEST_BEAT, LARGE, LIMITS };

/* One envelope of one lead. Sizes are not relative to the level, which sinks to the P waves in a standstill.
 */
typedef struct {
    float beat;
    float ceiling[CYCLE_PARTS]; /* of what is no beat */
    float limits[2][LIMITS];    /* from those: in the best view, and in another */
} usual_size;

typedef struct {
    usual_size broad, sharp;
} usual_sizes;

typedef struct {
    usual_sizes *lead;
    int64_t last_beat; /* a frame */
    float interval;    /* in frames */
    int confirmed;     /* beats of the usual size in a row that the networks were sure of */
    int unlearned;     /* blocks since the sizes were last learned */
    int skipped;       /* blocks since the networks last saw one */
} steady_rhythm;

/* A block's peaks, less those that are surely no beats. */
typedef struct {
    frame_mask beats, unusual;
    frame_mask usual; /* those of a beat's size, whenever they come */
    bool calm;        /* the block was sorted; otherwise all its peaks are unusual */
} sorted_peaks;

bool qf_cascade_steady_init(steady_rhythm *steady, int leads);
void qf_cascade_steady_free(steady_rhythm *steady);
/* For each block that has peaks. */
sorted_peaks qf_cascade_sort_peaks(steady_rhythm *steady, const scene *signal, const block_peaks *peaks);
/* For each block that had unusual peaks, once the networks have judged them. */
void qf_cascade_learn_steady(steady_rhythm *steady, const scene *signal, const candidate_group *group);

#endif
