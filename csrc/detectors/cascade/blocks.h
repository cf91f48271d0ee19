/* Cuts the envelopes into blocks, gives each block of each lead a level and a weight, and chooses the leads
 * through which its candidates are viewed. */
#ifndef QF_CASCADE_BLOCKS_H
#define QF_CASCADE_BLOCKS_H

#include "front.h"
#include "inputs.h"
#include "numbers.h"

#define BLOCK_FRAMES 32
#define BLOCK_RING 32
#define MOST_VIEWS 3

/* What the lead's clean blocks have shown. It hardly follows much smaller ones, which may be P waves. */
typedef struct {
    float level;
    float sharpness; /* the sharp peak over the broad one */
    float known;     /* from 0 to 1 */
} qrs_size;

typedef struct {
    float peak, mean; /* of the broad envelope */
    float sharp_peak, sharp_mean;
    float live;             /* the share of frames outside gaps */
    float level;            /* the median peak of the blocks around */
    float remembered_level; /* the highest of recent clean blocks, fading */
    qrs_size qrs;
    float weight;
    bool noisy;
} lead_block;

typedef struct {
    lead_block ring[BLOCK_RING];
    float usable_peaks[2 * BLOCK_RING]; /* the ring twice over; zero for a block that is mostly gap */
    int64_t usable_since;               /* the block after the last such one */
    float remembered_level;
    qrs_size qrs;
} lead_blocks;

typedef struct {
    int count;
    int lead[MOST_VIEWS]; /* the best first */
    int mark_lead;
} view_set;

typedef struct {
    int leads;
    lead_blocks *lead;
    view_set views[BLOCK_RING];
    float bandwidth, needle_reach;
    int64_t profiled, levelled; /* numbers of blocks */
} block_list;

/* The signal as the later steps see it. They only read it. */
typedef struct {
    const qf_kernels *kernels;
    const qf_stream *stream;
    front_end front;
    block_list blocks;
} scene;

bool qf_cascade_blocks_init(block_list *blocks, const qf_stream *stream);
void qf_cascade_blocks_free(block_list *blocks);
/* Levels as many more blocks as the envelopes allow. */
void qf_cascade_level_blocks(block_list *blocks, const front_end *front, const qf_kernels *kernels);
/* Of a levelled block, in one of its views. */
block_surroundings qf_cascade_surroundings(const block_list *blocks, int lead, int64_t block);

static inline const lead_block *block_at(const block_list *blocks, int lead, int64_t block)
{
    return blocks->lead[lead].ring + (block & (BLOCK_RING - 1));
}

static inline const view_set *views_at(const block_list *blocks, int64_t block)
{
    return blocks->views + (block & (BLOCK_RING - 1));
}

/* 0 while the QRS is unknown. */
static inline float over_qrs(const lead_block *block, float envelope)
{
    return block->qrs.known > 0 ? ratio(envelope, block->qrs.level) : 0;
}

/* Keeps a huge artefact within what the networks know. */
static inline float relative_envelope(float envelope, float per_level)
{
    return QF_MIN(envelope * per_level, 2.5f);
}

#endif
