#include "signal_islands.h"

#include <stdlib.h>

#include "holter/evidence/signal/scores.h"
#include "holter/rules.h"

#define LONGEST_ISLAND_S 300.0
/* A proven heartbeat vouches for the beats this near it. */
#define VOUCHED_S 15.0
/* Noise is much where it takes this share of the time this far around an island. */
#define NOISY_SHARE 0.1
#define SURROUNDINGS_S 120.0
/* A hand-held recording often opens with a few seconds of it. */
#define LEAST_NOISE_S 10.0
#define ROUNDS 2

/* A standstill need not save an island, since it still shows as possible asystole. `next` skips the blocks
 * that have ended. */
static bool holds_danger(const qf_signal_evidence *evidence, const uint8_t *states, size_t *next,
                         qf_time_span island)
{
    const qf_results *found = &evidence->found;
    while (*next < found->stretch_count && qf_block_start_s(evidence, *next + 1) <= island.start) ++*next;
    for (size_t i = *next; i < found->stretch_count && qf_block_start_s(evidence, i) < island.end; i++) {
        if (states[i] == QF_SIGNAL_VF) return true;
        if (found->stretches[i].verdict == QF_TACHYCARDIA) return true;
    }
    return false;
}

static bool lies_in_noise(const qf_signal_evidence *evidence, const qf_span_list *unreadable,
                          qf_time_span island)
{
    const qf_time_span vouching = {island.start - VOUCHED_S, island.end + VOUCHED_S};
    const qf_time_span around = {QF_MAX(island.start - SURROUNDINGS_S, 0),
                                 QF_MIN(island.end + SURROUNDINGS_S, evidence->duration_s)};
    return island.end - island.start < LONGEST_ISLAND_S &&
           qf_spans_covered_s(&evidence->heart.proven, vouching) == 0 &&
           qf_spans_covered_s(unreadable, around) >
               QF_MAX(NOISY_SHARE * (around.end - around.start), LEAST_NOISE_S);
}

static bool sink(const qf_signal_evidence *evidence, const uint8_t *states, qf_span_list *unreadable)
{
    qf_span_list joined = {0};
    size_t next_block = 0;
    bool added = true;
    for (size_t i = 0; i <= unreadable->count && added; i++) {
        const qf_time_span island = {i ? unreadable->spans[i - 1].end : 0, i < unreadable->count
                                                                               ? unreadable->spans[i].start
                                                                               : evidence->duration_s};
        if (lies_in_noise(evidence, unreadable, island) &&
            !holds_danger(evidence, states, &next_block, island))
            added = qf_span_add(&joined, island, 0);
        if (i < unreadable->count) added = added && qf_span_add(&joined, unreadable->spans[i], 0);
    }
    free(unreadable->spans);
    *unreadable = joined;
    return added;
}

bool qf_sink_islands(const qf_signal_evidence *evidence, const uint8_t *states, qf_span_list *unreadable)
{
    if (evidence->duration_s <= QF_LONGEST_SHORT_S || !qf_rule_on(QF_RULE_ISLANDS_IN_NOISE)) return true;
    /* What has sunk is noise around its neighbours. */
    for (int round = 0; round < ROUNDS; round++)
        if (!sink(evidence, states, unreadable)) return false;
    return true;
}
