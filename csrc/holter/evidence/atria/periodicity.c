/* With fixed conduction the flutter waves are part of the average beat, and subtracting that removes them.
 * With varying conduction they show best once it is subtracted. So there are three views. */
#include "periodicity.h"

#include "around.h"

/* From coarse fibrillation to slow flutter. */
#define SHORTEST_CYCLE_S 0.125f
#define LONGEST_CYCLE_S 0.32f
#define USUAL_CYCLE_S 0.207f

/* The average beat, in samples of the wave. */
#define BEFORE 40
#define AFTER 48
#define LEAST_QRS_REACH 4
#define MOST_QRS_REACH 12
/* The QRS ends where the slopes fall below this share of its steepest. */
#define QRS_EDGE 0.2f
/* The T wave has ended this long after the mark at 60 bpm. */
#define T_END_S 0.4f

/* Slopes are cut at this many times their mean size, so that no artefact or odd beat decides. */
#define LARGEST_SLOPE 3.0f
/* A likeness that rests on less than this share of the samples is shrunk. */
#define FAIR_OVERLAP 0.08f
#define LEAST_SIZE 1e-3f

#define COARSE (QF_LONGEST_WINDOW / 2 + 4)

typedef struct {
    const qf_kernels *kernels;
    const qf_cycle_combs *combs;
    const qf_window_beats *beats;
    float median_interval;
    int length; /* at half rate, rounded up to a multiple of 4 */
    int qrs_before, qrs_after;
    float gain;             /* makes the QRS's steepest slope 1 */
    float *slope, *average; /* from the first mark, and from the average beat's */
} lead;

/* The samples that a view takes. */
typedef struct {
    float taken[COARSE + QF_LAGS];
    float pairs[QF_LAGS]; /* how many there are at each lag */
} mask;

static float cycle_s(int index)
{
    return SHORTEST_CYCLE_S * powf(LONGEST_CYCLE_S / SHORTEST_CYCLE_S, (float)index / (QF_CYCLES - 1));
}

static void add_tooth(qf_cycle_combs *combs, int cycle, float lag, float weight)
{
    const int below = (int)lag;
    combs->weights[below][cycle] += weight * (1 - (lag - (float)below));
    combs->weights[below + 1][cycle] += weight * (lag - (float)below);
}

void qf_cycle_combs_init(qf_cycle_combs *combs, float wave_hz)
{
    *combs = (qf_cycle_combs){.wave_hz = wave_hz};
    for (int cycle = 0; cycle < QF_CYCLES; cycle++) {
        const float lag = 0.5f * wave_hz * cycle_s(cycle);
        const int teeth = (int)((QF_LAGS - 2) / lag);
        for (int tooth = 1; tooth <= teeth; tooth++) {
            const float weight = (float)(2 * (teeth + 1) - tooth) / (1.5f * (float)(teeth * (teeth + 1)));
            add_tooth(combs, cycle, (float)tooth * lag, weight);
            add_tooth(combs, cycle, ((float)tooth - 0.5f) * lag, -0.5f * weight);
        }
    }
}

/* Slopes over four samples, which leave out wander and most muscle noise. */
static void take_slopes(const qf_wave_ring *wave, int64_t first, int count, float *restrict out)
{
    for (int done = 0; done < count; done += QF_WAVE_SPAN - 4) {
        const float *x = qf_wave_ring_at(wave, first + done - 2);
        const int part = QF_MIN(count - done, QF_WAVE_SPAN - 4);
        for (int i = 0; i < part; i++) out[done + i] = (x[i + 4] - x[i]) + (x[i + 3] - x[i + 1]);
    }
}

static int qrs_reach(const lead *l, int step)
{
    int reach = LEAST_QRS_REACH;
    for (; reach < MOST_QRS_REACH; reach++) {
        const float *outside = l->average + step * (reach + 1);
        if (QF_MAX(fabsf(outside[0]), fabsf(outside[step])) * l->gain < QRS_EDGE) break;
    }
    return reach + 1;
}

/* The outer beats are left out: the recording may end beside them. */
static bool average_beats(lead *l)
{
    const float share = 1 / (float)(l->beats->count - 2);
    for (int beat = 1; beat < l->beats->count - 1; beat++) {
        const float *restrict slope = l->slope + l->beats->at[beat];
        for (int i = -BEFORE; i < AFTER; i++) l->average[i] += share * slope[i];
    }
    float steepest = 0;
    for (int i = -MOST_QRS_REACH; i <= MOST_QRS_REACH; i++) steepest = QF_MAX(steepest, fabsf(l->average[i]));
    if (!(steepest * steepest > QF_NO_ENERGY)) return false;
    l->gain = 1 / steepest;
    l->qrs_before = qrs_reach(l, -1);
    l->qrs_after = qrs_reach(l, 1);
    return true;
}

static void correlate(const lead *l, const float *x, float out[QF_LAGS])
{
    const qf_layer shifted = {.inputs = l->length, .outputs = QF_LAGS, .weights = x, .stride = 1};
    l->kernels->dense(&shifted, x, 0, 1, out);
}

/* Takes each interval from so many samples after its first mark to the next QRS. */
static void mask_from(const lead *l, int after_mark, mask *out)
{
    memset(out->taken, 0, sizeof out->taken);
    for (int beat = 1; beat < l->beats->count; beat++) {
        const int last = (l->beats->at[beat] - l->qrs_before - 1) / 2;
        for (int i = (l->beats->at[beat - 1] + after_mark + 2) / 2; i <= last; i++) out->taken[i] = 1;
    }
    correlate(l, out->taken, out->pairs);
}

static float at_lag(const float *x, float lag)
{
    if (lag >= QF_LAGS - 1) return 0;
    const int below = (int)lag;
    return x[below] + (lag - (float)below) * (x[below + 1] - x[below]);
}

static float mean_size(const float *x, int length, float count)
{
    float sizes[COARSE];
    for (int i = 0; i < length; i++) sizes[i] = fabsf(x[i]);
    return qf_mean(sizes, length) * (float)length / count;
}

/* 1 for a whole number, and -1 half way between two. */
static float wholeness(float x)
{
    return 1 - 4 * fabsf(x - (float)(int)(x + 0.5f));
}

static void describe_cycle(const lead *l, const mask *m, const float *likeness, qf_view_inputs *out)
{
    float fits[QF_CYCLES];
    const qf_layer combs = {
        .inputs = QF_LAGS, .outputs = QF_CYCLES, .weights = l->combs->weights[0], .stride = QF_CYCLES};
    l->kernels->dense(&combs, likeness, 0, 1, fits);
    int best = 0;
    for (int cycle = 1; cycle < QF_CYCLES; cycle++) best = fits[cycle] > fits[best] ? cycle : best;
    const float best_s = cycle_s(best);
    const float lag = 0.5f * l->combs->wave_hz * best_s;
    out->fit = fits[best];
    out->cycle = qf_rough_log(best_s / USUAL_CYCLE_S);

    static const float CYCLES_LATER[] = {0.5f, 1, 1.5f, 2, 3};
    for (int i = 0; i < 5; i++) out->like_after[i] = at_lag(likeness, CYCLES_LATER[i] * lag);
    const int teeth = (int)((QF_LAGS - 2) / lag);
    out->like_far = 0;
    for (int tooth = 4; tooth <= teeth; tooth++)
        out->like_far += at_lag(likeness, (float)tooth * lag) / (float)(teeth - 3);
    out->overlap = at_lag(m->pairs, lag) / (float)l->length;

    const int intervals = l->beats->count - 1;
    out->whole_cycles = 0;
    for (int i = 0; i < intervals; i++)
        out->whole_cycles += wholeness((float)(l->beats->at[i + 1] - l->beats->at[i]) / (2 * lag));
    out->whole_cycles /= (float)intervals;
    out->cycles_a_beat = qf_rough_log(l->median_interval / (2 * lag));
}

/* `slope` is at the wave's rate. */
static void view(const lead *l, const float *slope, const mask *m, float *likeness, qf_view_inputs *out)
{
    float x[COARSE + QF_LAGS] = {0};
    const float count = m->pairs[0] + 1;
    for (int i = 0; i < l->length; i++) x[i] = m->taken[i] * l->gain * slope[2 * i];
    const float limit = LARGEST_SLOPE * mean_size(x, l->length, count);
    for (int i = 0; i < l->length; i++) x[i] = qf_limit(x[i], -limit, limit);
    const float mean = qf_mean(x, l->length) * (float)l->length / count;
    for (int i = 0; i < l->length; i++) x[i] -= m->taken[i] * mean;

    correlate(l, x, likeness);
    const float power = likeness[0] / count + LEAST_SIZE * LEAST_SIZE;
    const float fair = FAIR_OVERLAP * (float)l->length;
    for (int lag = 0; lag < QF_LAGS; lag++) likeness[lag] /= power * QF_MAX(m->pairs[lag], fair);
    describe_cycle(l, m, likeness, out);
    out->like_next_beat = at_lag(likeness, 0.5f * l->median_interval);
    out->smoothness = likeness[1];
    out->evenness = mean_size(x, l->length, count) / sqrtf(power);
    out->size = 0.5f * qf_rough_log(power);
}

static void describe_average(const lead *l, float size, qf_lead_inputs *out)
{
    const float *before = l->average - l->qrs_before;
    const float *after = l->average + l->qrs_after;
    for (int i = 0; i < QF_PROFILE; i++) {
        out->before_qrs[i] = qf_squash(l->gain * before[-2 * i], 2 * size);
        out->after_qrs[i] = qf_squash(l->gain * after[2 * i], 2 * size);
    }
    enum { P_LENGTH = 16 };
    float energy = 0;
    for (int beat = 1; beat < l->beats->count - 1; beat++) {
        const float *own = l->slope + l->beats->at[beat] - l->qrs_before - P_LENGTH;
        energy += qf_dot(own, own, P_LENGTH) / (float)(l->beats->count - 2);
    }
    out->p_repeats = qf_dot(before - P_LENGTH, before - P_LENGTH, P_LENGTH) / (energy + QF_NO_ENERGY);
    out->qrs_width = (float)(l->qrs_before + l->qrs_after) / (0.1f * l->combs->wave_hz);
}

static void subtract_t_waves(lead *l)
{
    for (int beat = 0; beat < l->beats->count - 1; beat++) {
        const int room = l->beats->at[beat + 1] - l->beats->at[beat];
        float *restrict slope = l->slope + l->beats->at[beat];
        for (int i = 0; i < QF_MIN(room, AFTER); i++) slope[i] -= l->average[i];
    }
}

/* Returns the median interval, in samples of the wave. */
static float describe_timing(const qf_window_beats *beats, float wave_hz, qf_window_timing *out)
{
    const int count = beats->count - 1;
    float intervals[QF_MOST_WINDOW_BEATS] = {0};
    float changes[QF_MOST_WINDOW_BEATS] = {0};
    int steady = 0;
    for (int i = 0; i < count; i++) intervals[i] = (float)(beats->at[i + 1] - beats->at[i]);
    for (int i = 1; i < count; i++) {
        changes[i - 1] = fabsf(intervals[i] - intervals[i - 1]);
        steady += changes[i - 1] <= 2;
    }
    qf_sort(intervals, count);
    qf_sort(changes, count - 1);
    const float median = QF_MAX(intervals[count / 2], 1);
    out->interval = qf_rough_log(median / wave_hz);
    out->median_change = qf_squash(changes[(count - 1) / 2] / median, 0.05f);
    out->steady_share = (float)steady / (float)(count - 1);
    out->spread = qf_squash((intervals[count - 1 - count / 5] - intervals[count / 5]) / median, 0.1f);
    return median;
}

bool qf_measure_periodicity(const qf_kernels *kernels, const qf_cycle_combs *combs, const qf_wave_ring *wave,
                            const qf_window_beats *beats, qf_lead_inputs *out)
{
    float slopes[BEFORE + QF_LONGEST_WINDOW + AFTER];
    float average[BEFORE + AFTER] = {0};
    const int span = beats->at[beats->count - 1];
    lead l = {
        .kernels = kernels,
        .combs = combs,
        .beats = beats,
        .median_interval = describe_timing(beats, combs->wave_hz, &out->timing),
        .length = QF_ROUND_UP(span / 2 + 1, 4),
        .slope = slopes + BEFORE,
        .average = average + BEFORE,
    };
    take_slopes(wave, beats->start - BEFORE, BEFORE + span + AFTER, slopes);
    if (!average_beats(&l)) return false;

    mask m;
    float likeness[QF_LAGS];
    mask_from(&l, (int)(T_END_S * sqrtf(l.median_interval * combs->wave_hz)), &m);
    view(&l, l.slope, &m, likeness, &out->diastole);

    mask_from(&l, l.qrs_after, &m);
    view(&l, l.slope, &m, likeness, &out->whole);
    for (int parts = 2; parts <= 4; parts++)
        out->like_after_part[parts - 2] = at_lag(likeness, 0.5f * l.median_interval / (float)parts);
    describe_average(&l, expf(out->whole.size), out);

    subtract_t_waves(&l);
    view(&l, l.slope, &m, likeness, &out->residue);
    return true;
}
