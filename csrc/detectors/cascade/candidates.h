/* The places where a beat may be: the peaks of the leads' fused envelope. */
#ifndef QF_CASCADE_CANDIDATES_H
#define QF_CASCADE_CANDIDATES_H

#include "blocks.h"
#include "kernels/bits.h"

/* In any BLOCK_FRAMES frames. They are two frames apart, unless a block ends between them. */
#define MOST_CANDIDATES (BLOCK_FRAMES / 2 + 2)
/* Enough for a batch of the front, and for the rhythm to both sides of the oldest undecided one. */
#define CANDIDATE_RING 512
#define FUSED_FRAMES (BLOCK_FRAMES + 8)
#define REFRACTORY_S 0.2f

/* The log-odds of one that is surely no beat, and of a beat of steady rhythm. */
#define DISMISSED_LOGIT (-10.0f)
#define STEADY_LOGIT 7.0f

typedef enum { BY_SCREEN, BY_SHAPE, IN_CONTEXT, VERDICTS } verdict_stage;

typedef struct {
    int64_t frame;
    int64_t at;            /* the centre, as a place in the wave */
    float logit[VERDICTS]; /* the log-odds that it is a beat */
    bool noisy;            /* its block, in the best lead */
    bool steady;           /* it needed no network */
    bool usual;            /* it has the size of the steady beats, but may be early */
    bool in_doubt;         /* the next network has to judge it, or the last one has */
} candidate;

/* Those of one block. */
typedef struct {
    int64_t block;
    bool calm; /* it lies in steady rhythm, and few of its peaks are unusual */
    int count;
    candidate items[MOST_CANDIDATES];
} candidate_group;

/* Those that may still become beats, and their recent neighbours. */
typedef struct {
    int64_t count;
    candidate ring[CANDIDATE_RING];
    /* For each one in doubt, the shape network's last hidden layer in each view. */
    float hidden[MOST_VIEWS][CANDIDATE_RING][HIDDEN];
} candidate_list;

typedef struct {
    float fused_tail[2]; /* relative to the level */
    int64_t last_frame;
} candidate_finder;

/* Bit i stands for the i-th frame from a block's first. */
typedef uint32_t frame_mask;

typedef struct {
    int64_t block;
    const lead_block *best; /* in the best lead */
    const float *envelope;  /* fused, from the first frame; it reaches three frames beyond both ends */
    frame_mask crests;
    frame_mask fillers; /* in noise a beat need not make a crest, so these lie between them */
    float fused[FUSED_FRAMES];
} block_peaks;

/* For each levelled block in turn. Returns whether it has any. */
bool qf_cascade_find_peaks(candidate_finder *finder, const scene *signal, int64_t block, block_peaks *peaks);

static inline int ring_place(int64_t index)
{
    return (int)(index & (CANDIDATE_RING - 1));
}

static inline const candidate *candidate_at(const candidate_list *list, int64_t index)
{
    return list->ring + ring_place(index);
}

static inline candidate *next_in_list(candidate_list *list)
{
    return list->ring + ring_place(list->count++);
}

/* A peak is known one frame late, so a block's candidates start one frame before it. */
static inline int64_t first_frame_of(int64_t block)
{
    return block * BLOCK_FRAMES - 1;
}

/* The candidate at a frame of a block's mask. A steady one is a beat. */
static inline void set_candidate(candidate *c, const block_peaks *peaks, int at, bool steady)
{
    const float *x = peaks->envelope + at;
    const float rise = x[0] - x[-1];
    const float fall = x[0] - x[1];
    const float across_frame = peaks->crests >> at & 1 ? rise / (rise + fall) : 0.5f;
    const int64_t frame = first_frame_of(peaks->block) + at;
    c->frame = frame;
    c->at = PHASES * frame - 2 + (int)(3.999f * across_frame);
    c->logit[BY_SHAPE] = STEADY_LOGIT;
    c->noisy = peaks->best->noisy;
    c->steady = steady;
    c->usual = steady;
    c->in_doubt = false;
}

static inline int64_t block_of(const candidate *c)
{
    return (int64_t)((uint64_t)(c->frame + 1) / BLOCK_FRAMES);
}

static inline const view_set *views_of(const scene *signal, const candidate *c)
{
    return views_at(&signal->blocks, block_of(c));
}

/* The candidate's envelope over its block's level. */
static inline float prominence(const scene *signal, const candidate *c, int lead)
{
    const float level = block_at(&signal->blocks, lead, block_of(c))->level;
    return level > 0 ? *broad_at(&signal->front, lead, c->frame) / level : 0;
}

#endif
