#include "inputs.h"

/* From the middle of a conducted P wave to its QRS. */
#define LONGEST_PR_S 0.42f
/* Two P waves lie at least this far apart. */
#define APART_S 0.2f
/* A P wave may lie this share of the way from the middle between two others. */
#define MIDWAY_LEEWAY 0.07f
#define T_WAVE_S 0.45f
/* So many intervals to either side are near. */
#define NEAR 2
/* Half the width of a T wave, in samples. */
#define BROAD 12

typedef struct {
    const qf_scene *scene;
    const qf_p_shape *p;
    const qf_matches *matches;
    const qf_march *march;
    int intervals;
    float usual_pr_s;
    /* For each post. */
    float conducted[QF_SCENE_POSTS];
    float pr_s[QF_SCENE_POSTS];
    qf_post_inputs posts[QF_SCENE_POSTS];
    /* For each interval. */
    float rr[QF_SCENE_POSTS];
} scene_survey;

static float log_of(float value, float least)
{
    return qf_rough_log(QF_MAX(value, 0) + least);
}

static float median(float *values, int count)
{
    return qf_quantile(values, count, 0.5f, 0);
}

/* The median change from one value to the next, among those from `first` to `last` that exist. */
static float change_of(const float *values, int count, int first, int last, float least)
{
    float changes[QF_MOST_STEPS + QF_SCENE_POSTS];
    int found = 0;
    for (int i = QF_MAX(first, 0); i < QF_MIN(last, count - 1); i++)
        changes[found++] = fabsf(values[i + 1] - values[i]);
    return log_of(median(changes, found), least);
}

/* A triangle turns the wave, a second derivative, into a second difference of its own width. */
static float breadth(const scene_survey *survey, int at)
{
    const qf_p_shape *p = survey->p;
    float energy = 0;
    for (int lead = 0; lead < p->leads; lead++) {
        const float *wave = survey->scene->wave[p->lead[lead]] + QF_MAX(at, BROAD);
        float sum = wave[0];
        for (int i = 1; i < BROAD; i++) sum += (1 - (float)i / BROAD) * (wave[-i] + wave[i]);
        energy += p->gain[lead] * sum * p->gain[lead] * sum;
    }
    return log_of(QF_MIN(energy, 1e3f), 0.05f);
}

static void find_conducted(scene_survey *survey, qf_scene_inputs *out)
{
    const qf_scene *scene = survey->scene;
    const float *odds = survey->matches->odds;
    float prs_s[QF_SCENE_POSTS];
    int beats = 0;
    for (int i = 0; i < scene->count; i++) {
        const qf_scene_post *post = scene->posts + i;
        survey->posts[i] = (qf_post_inputs){0};
        survey->conducted[i] = post->at;
        survey->pr_s[i] = 0;
        if (!post->is_beat) continue;
        const int first =
            QF_MAX(post->qrs_onset - qf_scene_samples(scene, LONGEST_PR_S), i ? post[-1].qrs_end : 1);
        const int best = qf_highest(odds, QF_MIN(first, post->qrs_onset - 1), post->qrs_onset - 1);
        survey->conducted[i] = qf_summit(odds, best);
        survey->pr_s[i] = prs_s[beats++] = (post->at - survey->conducted[i]) / scene->hz;
        survey->posts[i] = (qf_post_inputs){.is_beat = 1,
                                            .kin_share = (float)post->kin / (float)scene->count,
                                            .conducted_odds = odds[best],
                                            .breadth = breadth(survey, best)};
    }
    out->pr_change = change_of(prs_s, beats, 0, beats, 0.004f);
    out->pr_s = survey->usual_pr_s = median(prs_s, beats);
    for (int i = 0; i < scene->count; i++) {
        qf_post_inputs *post = survey->posts + i;
        if (!scene->posts[i].is_beat) continue;
        const int usual = QF_MAX((int)(scene->posts[i].at - out->pr_s * scene->hz + 0.5f), 1);
        post->odds_at_usual_pr = odds[qf_highest(odds, usual - 1, usual + 1)];
        post->pr_over_usual_s = survey->pr_s[i] - out->pr_s;
        out->conducted_odds += post->conducted_odds / (float)beats;
        out->odds_at_usual_pr += post->odds_at_usual_pr / (float)beats;
    }
}

static void describe_march(const scene_survey *survey, qf_scene_inputs *out)
{
    const qf_march *march = survey->march;
    float pp[QF_MOST_STEPS];
    for (int i = 0; i < march->count; i++) {
        const float odds = survey->matches->odds[march->at[i]];
        out->march_odds += odds / (float)march->count;
        out->march_seen += (float)(odds > QF_SEEN_ODDS) / (float)march->count;
        if (i > 0) pp[i - 1] = qf_rough_log((float)(march->at[i] - march->at[i - 1]) / survey->scene->hz);
    }
    out->pp_change = change_of(pp, march->count - 1, 0, march->count, 0.015f);
    out->period = qf_quantile(pp, march->count - 1, 0.5f, qf_rough_log(march->period_s));
    out->march_breaks = (float)march->breaks / (float)march->count;
}

static float sharpness(const qf_p_shape *p)
{
    float sum = 0;
    for (int lead = 0; lead < p->leads; lead++)
        for (int i = 1; i < QF_P_LENGTH; i++) sum += p->shape[lead][i] * p->shape[lead][i - 1];
    return log_of(1 - sum, 0.01f);
}

/* A place in an interval, between two P waves. */
static qf_place_inputs describe_place(const scene_survey *survey, int interval, int at, float before,
                                      float after)
{
    const qf_matches *matches = survey->matches;
    const float after_beat_s = ((float)at - survey->scene->posts[interval].at) / survey->scene->hz;
    const float earliness = log_of((float)at - before, 1) - log_of(after - (float)at, 1);
    return (qf_place_inputs){
        .odds = qf_p_odds(&matches->whole, at),
        .size = qf_limit(matches->whole.size[at], -1, 2.5f),
        .odds_without_t = qf_p_odds(&matches->without_t, at),
        .size_without_t = qf_limit(matches->without_t.size[at], -1, 2.5f),
        .breadth = breadth(survey, at),
        .energy_before = log_of(matches->whole.energy[at - BROAD], 0.05f),
        .after_beat_s = QF_MIN(after_beat_s, 1),
        .earliness = qf_limit(earliness, -1.2f, 1.2f),
    };
}

/* The last place of an interval at which a P wave would not be the conducted one. */
static int last_unconducted(const scene_survey *survey, int interval)
{
    const qf_scene *scene = survey->scene;
    const qf_scene_post *end = scene->posts + interval + 1;
    if (!end->is_beat) return (int)end->at;
    if (survey->posts[interval + 1].conducted_odds > 0)
        return (int)survey->conducted[interval + 1] - qf_scene_samples(scene, APART_S);
    return end->qrs_onset - qf_scene_samples(scene, LONGEST_PR_S);
}

static void describe_steps(const scene_survey *survey, int interval, qf_interval_waves *waves,
                           qf_block_inputs *out)
{
    const qf_march *march = survey->march;
    const float *odds = survey->matches->odds;
    int step = 0;
    while (step < march->count && march->at[step] <= (int)survey->scene->posts[interval].at) step++;
    waves->first_step = step;
    int best = step;
    float seen = 0;
    for (const int last = last_unconducted(survey, interval); step < march->count && march->at[step] <= last;
         step++) {
        if (odds[march->at[step]] > odds[march->at[best]]) best = step;
        out->steps_odds += odds[march->at[step]];
        seen += (float)(odds[march->at[step]] > QF_SEEN_ODDS);
    }
    waves->steps = step - waves->first_step;
    if (waves->steps == 0) return;
    out->steps_odds /= (float)waves->steps;
    out->steps = (float)QF_MIN(waves->steps, 3);
    out->steps_seen = QF_MIN(seen, 3);
    const float period = march->period_s * survey->scene->hz;
    const float before = best > 0 ? (float)march->at[best - 1] : (float)march->at[best] - period;
    const float after =
        best + 1 < march->count ? (float)march->at[best + 1] : (float)march->at[best] + period;
    out->best_step = describe_place(survey, interval, march->at[best], before, after);
}

/* The mean energy after the T wave, away from the steps of the march. */
static float background(const scene_survey *survey, int interval, const qf_interval_waves *waves,
                        float otherwise)
{
    const qf_scene *scene = survey->scene;
    const int *step = survey->march->at + waves->first_step;
    const int *end = step + waves->steps;
    const int last = last_unconducted(survey, interval);
    float sum = 0;
    int count = 0;
    for (int at = (int)scene->posts[interval].at + qf_scene_samples(scene, T_WAVE_S); at <= last; at += 4) {
        while (step < end && *step + QF_P_LENGTH <= at) step++;
        if (step < end && *step - QF_P_LENGTH < at) continue;
        sum += survey->matches->without_t.energy[at];
        count++;
    }
    return count ? log_of(sum / (float)count, 0.02f) : otherwise;
}

static void describe_bumps(const scene_survey *survey, int interval, qf_interval_waves *waves,
                           qf_block_inputs *out)
{
    const qf_fit *without_t = &survey->matches->without_t;
    const float before = survey->conducted[interval];
    const float after = survey->conducted[interval + 1];
    const float middle = 0.5f * (before + after);
    const float leeway = MIDWAY_LEEWAY * fabsf(after - before);
    waves->midway = qf_highest(survey->matches->odds, (int)(middle - leeway), (int)(middle + leeway) + 1);
    out->midway = describe_place(survey, interval, waves->midway, before, after);
    const int due_qrs = waves->midway + qf_scene_samples(survey->scene, survey->usual_pr_s) + 2;
    out->energy_at_due_qrs = log_of(without_t->energy[due_qrs], 0.02f);

    const int first = survey->scene->posts[interval].qrs_end + QF_P_CENTRE;
    const int largest = qf_highest(without_t->energy, first, last_unconducted(survey, interval));
    out->stray_energy = log_of(without_t->energy[largest], 0.02f);
    float strength[QF_P_CENTRE + 1];
    for (int i = 0; i <= QF_P_CENTRE; i++)
        strength[i] = fabsf(without_t->size[largest - QF_P_CENTRE / 2 + i]);
    waves->stray = largest - QF_P_CENTRE / 2 + qf_highest(strength, 0, QF_P_CENTRE);
    out->stray = describe_place(survey, interval, waves->stray, before, after);
    out->background = background(survey, interval, waves, QF_MIN(out->stray_energy, 0));
}

static void describe_timing(const scene_survey *survey, int interval, float period, qf_block_inputs *out)
{
    const qf_scene *scene = survey->scene;
    const float *rr = survey->rr;
    const float *conducted = survey->conducted;
    const int before = QF_MAX(interval - 1, 0);
    out->start = survey->posts[interval];
    out->end = survey->posts[interval + 1];
    out->same_qrs = scene->posts[interval].first_kin == scene->posts[interval + 1].first_kin;
    out->rr = rr[interval];
    out->over_second_before = rr[interval] - rr[QF_MAX(interval - 2, 0)];
    out->over_before = rr[interval] - rr[before];
    out->over_after = rr[interval] - rr[QF_MIN(interval + 1, survey->intervals - 1)];
    out->pp_over_period = log_of((conducted[interval + 1] - conducted[interval]) / scene->hz, 0.01f) - period;
    out->pp_before_over_period =
        log_of((conducted[before + 1] - conducted[before]) / scene->hz, 0.01f) - period;
}

static void describe_neighbours(const scene_survey *survey, int interval, qf_block_inputs *inputs)
{
    qf_block_inputs *out = inputs + interval;
    const int first = QF_MAX(interval - NEAR, 0);
    const int last = QF_MIN(interval + NEAR, survey->intervals - 1);
    const float share = 1 / (float)(last - first + 1);
    for (int i = first; i <= last; i++) {
        out->near_midway_odds += share * QF_MAX(inputs[i].midway.odds, inputs[i].midway.odds_without_t);
        out->near_midway_size += share * inputs[i].midway.size;
        out->near_midway_earliness += share * inputs[i].midway.earliness;
        out->near_odds_at_usual_pr += share * inputs[i].end.odds_at_usual_pr;
    }
    out->steps_odds_before = inputs[QF_MAX(interval - 1, 0)].steps_odds;
    out->steps_odds_after = inputs[QF_MIN(interval + 1, survey->intervals - 1)].steps_odds;
    out->near_pr_change = change_of(survey->pr_s, survey->scene->count, first, last + 1, 0.004f);
    out->near_rr_change = change_of(survey->rr, survey->intervals, first, last, 0.005f);
}

static void summarise(const scene_survey *survey, const qf_interval_waves *waves,
                      const qf_block_inputs *inputs, qf_scene_inputs *out)
{
    const int intervals = survey->intervals;
    float backgrounds[QF_SCENE_POSTS];
    float strays[QF_SCENE_POSTS];
    float couplings_s[QF_SCENE_POSTS];
    for (int i = 0; i < intervals; i++) {
        const int next_step = survey->march->at[QF_MIN(waves[i].first_step, survey->march->count - 1)];
        couplings_s[i] = qf_limit(((float)next_step - survey->scene->posts[i].at) / survey->scene->hz, 0, 2);
        backgrounds[i] = inputs[i].background;
        strays[i] = inputs[i].stray_energy;
        out->blocked_share += (float)(inputs[i].steps_seen > 0) / (float)intervals;
    }
    out->intervals = qf_rough_log((float)intervals);
    out->rr_change = change_of(survey->rr, intervals, 0, intervals, 0.005f);
    out->coupling_change = change_of(couplings_s, intervals, 0, intervals, 0.01f);
    out->background = median(backgrounds, intervals);
    out->usual_stray = median(strays, intervals);
}

void qf_describe_intervals(const qf_scene *scene, const qf_p_shape *p, bool p_is_remembered,
                           const qf_matches *matches, const qf_march *march, qf_interval_waves *waves,
                           qf_block_inputs *inputs)
{
    scene_survey survey = {
        .scene = scene, .p = p, .matches = matches, .march = march, .intervals = scene->count - 1};
    qf_scene_inputs whole = {.p_is_remembered = p_is_remembered,
                             .p_over_qrs = p->over_qrs,
                             .p_over_noise = p->over_noise,
                             .p_sharpness = sharpness(p)};
    find_conducted(&survey, &whole);
    describe_march(&survey, &whole);
    float sorted[QF_SCENE_POSTS];
    for (int i = 0; i < survey.intervals; i++)
        survey.rr[i] = sorted[i] = log_of(qf_scene_interval_s(scene, i), 0.01f);
    const float short_rr = qf_quantile(sorted, survey.intervals, 0.25f, 0);
    for (int i = 0; i < survey.intervals; i++) {
        inputs[i] = (qf_block_inputs){.over_short = survey.rr[i] - short_rr};
        waves[i].conducted = survey.conducted[i + 1];
        waves[i].conducted_odds = survey.posts[i + 1].conducted_odds;
        describe_timing(&survey, i, whole.period, inputs + i);
        describe_steps(&survey, i, waves + i, inputs + i);
        describe_bumps(&survey, i, waves + i, inputs + i);
    }
    summarise(&survey, waves, inputs, &whole);
    for (int i = 0; i < survey.intervals; i++) {
        inputs[i].scene = whole;
        describe_neighbours(&survey, i, inputs);
    }
}
