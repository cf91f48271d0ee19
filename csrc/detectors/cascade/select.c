/* The MAP decision: of the candidates with positive log-odds, the set with the largest sum that keeps the
 * refractory period. */
#include "cascade.h"

/* Above 200 bpm T waves pull candidates off their beats, so the refractory period shrinks with the interval. */
#define REFRACTORY_SHARE 0.67f
#define SHORTEST_REFRACTORY_S 0.15f
#define INTERVAL_GAIN 0.4f
/* After this long without one sure beat there is probably no ECG, and a beat needs better odds. */
#define PATIENCE_FRAMES 1350 /* a minute */
#define SURE_LOGIT 5.0f
#define SCEPTICAL_LOGIT 2.5f
/* A chain of rivals is decided once it is this long, which bounds the delay. */
#define LONGEST_CLUSTER_FRAMES 12
#define TIE_BREAK 0.1f

static void accept(cascade *d, const candidate *c)
{
    qf_cascade_emit(d, c);
    d->interval += INTERVAL_GAIN * (QF_MIN((float)(c->at - d->last_at), d->wave_hz) - d->interval);
    d->last_at = c->at;
}

static bool rivals(const cascade *d, int64_t earlier, int64_t later)
{
    return (float)(later - earlier) < clamp(REFRACTORY_SHARE * d->interval, SHORTEST_REFRACTORY_S * d->wave_hz, REFRACTORY_S * d->wave_hz);
}

/* Candidates in one complex are all sure; of those, the one on the envelope's peak should carry the mark. */
static float worth(const cascade *d, const candidate *c)
{
    return QF_MIN(c->logit[PASSES], CERTAIN_LOGIT) + TIE_BREAK * QF_MIN(prominence(d, c, views_of(d, c)->lead[0]), 2);
}

static void decide_cluster(cascade *d)
{
    const int n = d->cluster_size;
    d->cluster_size = 0;
    if (n == 1) {
        accept(d, d->cluster);
        return;
    }
    /* best[i] is the largest sum among the candidates from i on. */
    float best[CLUSTER + 1];
    int next[CLUSTER];
    best[n] = 0;
    for (int i = n - 1; i >= 0; i--) {
        for (next[i] = i + 1; next[i] < n && rivals(d, d->cluster[i].at, d->cluster[next[i]].at);) next[i]++;
        best[i] = QF_MAX(best[i + 1], worth(d, d->cluster + i) + best[next[i]]);
    }
    for (int i = 0; i < n;) {
        const bool taken = best[i] > best[i + 1];
        if (taken) accept(d, d->cluster + i);
        i = taken ? next[i] : i + 1;
    }
}

/* Decides the open cluster if no candidate from this frame on can join it. */
static void close_cluster(cascade *d, int64_t frame)
{
    if (d->cluster_size && (frame - d->cluster[0].frame > LONGEST_CLUSTER_FRAMES ||
                            !rivals(d, d->cluster[d->cluster_size - 1].at, PHASES * frame - 2 - LARGEST_SHIFT)))
        decide_cluster(d);
}

void qf_cascade_select(cascade *d)
{
    const context_pass *last = d->pass + PASSES - 1;
    for (; d->selected < last->next; d->selected++) {
        const candidate *c = candidate_at(d, d->selected);
        const float logit = c->logit[PASSES];
        qf_cascade_observe(d, c);
        if (logit >= SURE_LOGIT) d->last_sure_frame = c->frame;
        if (!(logit > (c->frame - d->last_sure_frame > PATIENCE_FRAMES ? SCEPTICAL_LOGIT : 0))) continue;
        close_cluster(d, c->frame);
        if (!rivals(d, d->last_at, c->at)) d->cluster[d->cluster_size++] = *c;
    }
    close_cluster(d, last->known);
    qf_cascade_report_blocks(d, (last->known + 1) / BLOCK_FRAMES);
}
