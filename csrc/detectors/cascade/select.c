#include "select.h"

#include "numbers.h"

/* Above 200 bpm T waves pull candidates off their beats, so the refractory period shrinks with the interval.
 */
#define REFRACTORY_SHARE 0.67f
#define SHORTEST_REFRACTORY_S 0.15f
#define INTERVAL_GAIN 0.4f
#define QUICK_INTERVAL_S 0.26f
#define QUICK_RUN 2
/* A chain of rivals is decided once it is this long, which bounds the delay. */
#define LONGEST_CLUSTER_FRAMES 12
#define TIE_BREAK 0.1f

selector qf_cascade_selector(float wave_hz)
{
    return (selector){.wave_hz = wave_hz,
                      .interval = wave_hz,
                      .refractory = REFRACTORY_S * wave_hz,
                      .last_at = LONG_AGO,
                      .last_certain_at = LONG_AGO};
}

static void set_interval(selector *s, float interval)
{
    s->interval = interval;
    s->refractory =
        clamp(REFRACTORY_SHARE * interval, SHORTEST_REFRACTORY_S * s->wave_hz, REFRACTORY_S * s->wave_hz);
}

static void accept(selector *s, const candidate *c, chosen_beats *out)
{
    out->beats[out->count++] = c;
    const float interval = QF_MIN((float)(c->at - s->last_at), s->wave_hz);
    set_interval(s, s->interval + INTERVAL_GAIN * (interval - s->interval));
    s->last_at = c->at;
}

/* Near 300 bpm the refractory period would drop every other beat, and so never shrink. A run of certain
 * candidates in quick succession therefore sets the interval at once. */
static void follow_quick_run(selector *s, const candidate *c)
{
    const float interval = (float)(c->at - s->last_certain_at);
    if (c->logit[IN_CONTEXT] < CERTAIN_LOGIT || interval < SHORTEST_REFRACTORY_S * s->wave_hz) return;
    s->last_certain_at = c->at;
    s->quick_intervals =
        interval < QUICK_INTERVAL_S * s->wave_hz ? QF_MIN(s->quick_intervals + 1, QUICK_RUN) : 0;
    if (s->quick_intervals == QUICK_RUN) set_interval(s, interval);
}

static bool rivals(const selector *s, int64_t earlier, int64_t later)
{
    return (float)(later - earlier) < s->refractory;
}

/* Candidates in one complex are all sure; of those, the one on the envelope's peak should carry the mark. */
static float worth(const scene *signal, const candidate *c)
{
    const float height = prominence(signal, c, views_of(signal, c)->lead[0]);
    return QF_MIN(c->logit[IN_CONTEXT], CERTAIN_LOGIT) + TIE_BREAK * QF_MIN(height, 2);
}

static void decide_cluster(selector *s, const scene *signal, chosen_beats *out)
{
    const int n = s->cluster_size;
    s->cluster_size = 0;
    if (n == 1) {
        accept(s, s->cluster[0], out);
        return;
    }
    float best[LARGEST_CLUSTER + 1]; /* the largest sum among the candidates from i on */
    int next[LARGEST_CLUSTER];       /* the first after i that is no rival of it */
    best[n] = 0;
    for (int i = n - 1; i >= 0; i--) {
        next[i] = i + 1;
        while (next[i] < n && rivals(s, s->cluster[i]->at, s->cluster[next[i]]->at)) next[i]++;
        best[i] = QF_MAX(best[i + 1], worth(signal, s->cluster[i]) + best[next[i]]);
    }
    for (int i = 0; i < n;) {
        const bool taken = best[i] > best[i + 1];
        if (taken) accept(s, s->cluster[i], out);
        i = taken ? next[i] : i + 1;
    }
}

void qf_cascade_select_before(selector *s, const scene *signal, int64_t frame, chosen_beats *out)
{
    if (!s->cluster_size) return;
    const int64_t earliest_at = PHASES * frame - 2 - QF_MATCH_REACH;
    const bool too_long = frame - s->cluster[0]->frame > LONGEST_CLUSTER_FRAMES;
    if (too_long || !rivals(s, s->cluster[s->cluster_size - 1]->at, earliest_at))
        decide_cluster(s, signal, out);
}

void qf_cascade_offer(selector *s, const scene *signal, const candidate *c, chosen_beats *out)
{
    if (s->cluster_size) qf_cascade_select_before(s, signal, c->frame, out);
    follow_quick_run(s, c);
    if (rivals(s, s->last_at, c->at)) return;
    /* A steady beat is known to top all that follows it. */
    if (c->steady && !s->cluster_size)
        accept(s, c, out);
    else
        s->cluster[s->cluster_size++] = c;
}
