/* The MAP decision: of the candidates with positive log-odds, the set with the largest sum that keeps the
 * refractory period. Marks those beats, and reports each block's quality. */
#include "cascade.h"

#define REFRACTORY_S 0.2f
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
/* Below this share of its level a lead does not show the beat, and another carries the mark. */
#define VISIBLE 0.4f
/* A complex is wide if the envelope stays above this share of the candidate's for so many more frames. */
#define PLATEAU 0.75f
#define WIDE_FRAMES 4
#define PLATEAU_REACH 3
#define WIDE_MARK_RADIUS_S 0.1f
#define CERTAIN_LOGIT 3.0f
#define BESIDE_GAP_S 0.05
#define TIE_BREAK 0.1f
#define HEIGHT_LOGIT 3.0f
#define HEIGHT_GAIN 0.1f
#define LARGEST_RATIO 1e3f

static float probability(float logit) { return 1 / (1 + expf(-clamp(logit, -30, 30))); }

static float prominence(const cascade *d, const candidate *c, int lead)
{
    const float level = block_at(d->lead + lead, block_of(c))->level;
    return level > 0 ? d->lead[lead].broad[c->frame - d->origin] / level : 0;
}

/* A wide complex has several envelope peaks, and any may be the candidate. Its mark is sought from the middle
 * of them all, so that it does not hop between waves. */
static double mark(cascade *d, const candidate *c, int l)
{
    lead_state *lead = d->lead + l;
    const float *x = lead->broad + (c->frame - d->origin), least = PLATEAU * x[0];
    int before = 0, after = 0;
    for (int i = 1; i <= PLATEAU_REACH; i++) before += (before == i - 1) & (x[-i] > least), after += (after == i - 1) & (x[i] > least);
    const bool wide = !c->noisy && before + after >= WIDE_FRAMES;
    const int64_t centre = wide ? PHASES * c->frame + PHASES / 2 * (after - before) : c->at;
    lead->marker.radius = (int)((wide ? WIDE_MARK_RADIUS_S : MARK_RADIUS_S) * d->wave_hz + 0.5f);
    return (double)centre + qf_mark(&lead->marker, wave_at(d, l, centre));
}

/* Where hum or noise is cut off, the value that is held makes a step, which may pass for half a beat. */
static bool beside_gap(const cascade *d, int lead, int64_t sample)
{
    const int reach = qf_samples(d->stream, BESIDE_GAP_S);
    return qf_lead_in_gap(d->stream->lead + lead, sample - reach) || qf_lead_in_gap(d->stream->lead + lead, sample + reach);
}

static void emit(cascade *d, const candidate *c)
{
    const view_set *views = views_of(d, c);
    int lead = views->mark_lead;
    if (d->stream->leads > 1 && prominence(d, c, lead) < VISIBLE)
        for (int v = 0; v < views->count; v++)
            if (prominence(d, c, views->lead[v]) > prominence(d, c, lead)) lead = views->lead[v];
    const double sample = qf_wave_sample(d->resampler.hop, mark(d, c, lead)) + 0.49;
    if (sample >= 0 && (c->logit[PASSES] > CERTAIN_LOGIT || !beside_gap(d, lead, (int64_t)sample)))
        qf_emit(d->stream, (qf_beat){.sample = (int64_t)sample, .confidence = probability(c->logit[PASSES]), .lead = lead});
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
        emit(d, d->cluster);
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
        if (taken) emit(d, d->cluster + i);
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

static float amplitude_ratio(float envelope, float height)
{
    return envelope < LARGEST_RATIO * height ? (envelope / height) * (envelope / height) : LARGEST_RATIO * LARGEST_RATIO;
}

static void report_blocks(cascade *d, int64_t end)
{
    for (; d->reported_blocks < end; d->reported_blocks++) {
        const int64_t start = d->reported_blocks * BLOCK_FRAMES;
        qf_stretch stretch = {.start = start ? (int64_t)qf_wave_sample(d->resampler.hop, (double)(PHASES * start)) : 0, .doubt = d->doubt};
        for (int l = 0; l < d->stream->leads; l++) {
            const lead_block *b = block_at(d->lead + l, d->reported_blocks);
            const float noise = amplitude_ratio(b->mean, d->lead[l].beat_height);
            if (b->live > stretch.live || (b->live == stretch.live && noise < stretch.noise))
                stretch.live = b->live, stretch.noise = noise, stretch.peak = amplitude_ratio(b->peak, d->lead[l].beat_height);
        }
        qf_emit_stretch(d->stream, stretch);
        d->doubt = 0;
    }
}

/* Of rivals only the strongest counts: the others cannot change the decision. */
static void count_doubt(cascade *d, const candidate *c)
{
    const float logit = c->logit[PASSES];
    if ((float)(c->at - d->leader.at) < REFRACTORY_S * d->wave_hz) {
        if (logit <= d->leader.logit) return;
        d->doubt = QF_MAX(d->doubt - d->leader.doubt, 0);
    }
    d->leader.at = c->at, d->leader.logit = logit;
    d->doubt += d->leader.doubt = in_doubt(CONTEXT, logit) ? probability(-fabsf(logit)) : 0;
}

static void follow_heights(cascade *d, const candidate *c)
{
    const view_set *views = views_of(d, c);
    for (int v = 0; v < views->count; v++) {
        lead_state *lead = d->lead + views->lead[v];
        const float height = lead->broad[c->frame - d->origin], usual = lead->beat_height;
        lead->beat_height = usual > 0 ? usual + HEIGHT_GAIN * (QF_MIN(height, 2 * usual) - usual) : height;
    }
}

void qf_cascade_select(cascade *d)
{
    const context_pass *last = d->pass + PASSES - 1;
    for (; d->selected < last->next; d->selected++) {
        const candidate *c = candidate_at(d, d->selected);
        const float logit = c->logit[PASSES];
        report_blocks(d, block_of(c));
        count_doubt(d, c);
        if (logit > HEIGHT_LOGIT) follow_heights(d, c);
        if (logit >= SURE_LOGIT) d->last_sure_frame = c->frame;
        if (!(logit > (c->frame - d->last_sure_frame > PATIENCE_FRAMES ? SCEPTICAL_LOGIT : 0))) continue;
        close_cluster(d, c->frame);
        if (!rivals(d, d->last_at, c->at)) d->cluster[d->cluster_size++] = *c;
    }
    close_cluster(d, last->known);
    report_blocks(d, (last->known + 1) / BLOCK_FRAMES);
}
