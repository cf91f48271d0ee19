#include "templates.h"

#include "numbers.h"
#include "rhythm.h"

#define SAME_SHAPE 0.75f /* correlation */
#define ALIGNABLE 0.6f
#define LARGEST_CORRELATION 1.1f /* interpolation overshoots */
#define LARGEST_AMPLITUDE_RATIO 6.0f
#define LARGEST_HEIGHT 3.0f
#define MEMORY_BEATS 200.0f
#define SHAPE_MEMORY_BEATS 40.0f
#define CONSISTENCY_BEATS 30.0f
#define FORGOTTEN_USAGE 1e-3f
#define ESTABLISHED_USAGE 1.6f
#define ESTABLISHED_SHARE 0.04f
#define MATURE_USAGE 16.0f
#define NEIGHBOUR_LOGIT 1.0f
#define EARLIER_NEIGHBOURS 3
#define LATER_NEIGHBOURS 2
#define SAME_COMPLEX_FRAMES 3
/* In samples of the wave before a beat: the middle of its prelude, and where the prelude falls silent. */
#define PRELUDE_MIDDLE 17
#define QRS_ONSET 6
#define PRELUDE_SLOPES (QF_MATCH_SPAN / 2 + PRELUDE_MIDDLE - QRS_ONSET)

_Static_assert(EARLIER_NEIGHBOURS + LATER_NEIGHBOURS == TEMPLATES, "both are compared in the same way");

typedef struct {
    likeness like;
    int shift;
    float shape_norm;
} comparison;

static void compare(const qf_kernels *kernels, const float *shapes, const float *slopes, comparison *out)
{
    qf_match matches[TEMPLATES];
    kernels->match(shapes, TEMPLATES, slopes, matches);
    for (int t = 0; t < TEMPLATES; t++) {
        const qf_match *m = matches + t;
        const float norm = sqrtf(m->shape_energy);
        out[t] = (comparison){.shape_norm = norm};
        if (!(norm > 0 && m->product > 0 && m->signal_energy > 0)) continue;
        const float projection = top_product(m) / norm;
        out[t].like.correlation = QF_MIN(projection / sqrtf(m->signal_energy), LARGEST_CORRELATION);
        out[t].like.size = sqrtf(QF_MIN(projection / norm, LARGEST_AMPLITUDE_RATIO));
        out[t].shift = m->shift;
    }
}

static float total_usage(const template_set *set)
{
    float total = 0;
    for (int t = 0; t < TEMPLATES; t++) total += set->usage[t];
    return total;
}

void qf_cascade_learn_shape(template_set *set, const scene *signal, int lead, const candidate *c,
                            float weight)
{
    float slopes[QF_MATCH_SPAN];
    comparison with[TEMPLATES];
    slopes_around(&signal->front, lead, c->at, QF_MATCH_SPAN, slopes);
    compare(signal->kernels, (const float *)set->shapes, slopes, with);

    int same = -1; /* the most used of those that match */
    int rarest = 0;
    float best = 0;
    for (int t = 0; t < TEMPLATES; t++) {
        const float correlation = with[t].like.correlation;
        set->usage[t] = set->usage[t] > FORGOTTEN_USAGE ? (1 - weight / MEMORY_BEATS) * set->usage[t] : 0;
        best = QF_MAX(best, correlation);
        if (correlation > SAME_SHAPE && (same < 0 || set->usage[t] > set->usage[same])) same = t;
        if (set->usage[t] < set->usage[rarest]) rarest = t;
    }
    set->consistency +=
        weight / QF_MIN(total_usage(set) + weight, CONSISTENCY_BEATS) * (best - set->consistency);

    const int t = same < 0 ? rarest : same;
    const int shift = same < 0 ? 0 : with[t].shift;
    const float *aligned = slopes + QF_MATCH_LENGTH / 2 + shift;
    set->usage[t] = same < 0 ? weight : set->usage[t] + weight;
    const float gain = weight / QF_MIN(set->usage[t], SHAPE_MEMORY_BEATS);
    for (int i = 0; i < QF_MATCH_LENGTH; i++)
        set->shapes[t][i] = (1 - gain) * set->shapes[t][i] + gain * aligned[i];
    slopes_around(&signal->front, lead, c->at + shift - PRELUDE_MIDDLE, QF_MATCH_SPAN, slopes);
    for (int i = 0; i < PRELUDE_SLOPES; i++)
        set->preludes[t][i] = (1 - gain) * set->preludes[t][i] + gain * slopes[i];
}

static int dominant_of(const template_set *set)
{
    int dominant = 0;
    for (int t = 1; t < TEMPLATES; t++)
        if (set->usage[t] > set->usage[dominant]) dominant = t;
    return dominant;
}

/* Seeks the candidate in a template's prelude. */
static void describe_p_wave(const qf_kernels *kernels, const float *prelude, float qrs_norm,
                            const float *slopes, similarity_inputs *x)
{
    qf_match m;
    kernels->match(slopes + QF_MATCH_LENGTH / 2, 1, prelude, &m);
    const float own_norm = sqrtf(m.shape_energy);
    const float p_norm = sqrtf(m.signal_energy);
    const bool known = own_norm > 0 && p_norm > 0 && qrs_norm > 0;
    const float projection = known ? QF_MAX(top_product(&m), 0) / p_norm : 0;
    x->p_wave.correlation = known ? QF_MIN(projection / own_norm, LARGEST_CORRELATION) : 0;
    x->p_wave.size = known ? sqrtf(QF_MIN(projection / p_norm, LARGEST_AMPLITUDE_RATIO)) : 0;
    x->p_wave_height = known ? ratio(p_norm, own_norm) : -2;
    x->p_wave_over_qrs = known ? ratio(p_norm, qrs_norm) : -2;
}

static int describe_templates(const template_set *set, const comparison *with, float level,
                              similarity_inputs *x)
{
    const float total = total_usage(set);
    const int dominant = dominant_of(set);
    int best = 0;
    for (int t = 1; t < TEMPLATES; t++)
        if (with[t].like.correlation > with[best].like.correlation) best = t;
    int established = -1;
    for (int t = 0; t < TEMPLATES; t++) {
        if (t == dominant || set->usage[t] <= QF_MAX(ESTABLISHED_USAGE, ESTABLISHED_SHARE * total)) continue;
        if (established < 0 || with[t].like.correlation > with[established].like.correlation) established = t;
    }
    const int chosen[3] = {dominant, established, best};
    template_likeness *const described[3] = {&x->dominant, &x->established, &x->best};
    for (int i = 0; i < 3; i++) {
        const int t = chosen[i];
        *described[i] = t < 0 ? (template_likeness){0}
                              : (template_likeness){with[t].like, sqrtf(set->usage[t] / (total + 2))};
    }
    x->dominant_shift = (float)with[dominant].shift / PHASES;
    x->dominant_height = QF_MIN(sqrtf(with[dominant].shape_norm) / level, LARGEST_HEIGHT);
    x->consistency = set->consistency;
    x->maturity = QF_MIN(total / MATURE_USAGE, 1);
    return with[dominant].like.correlation > ALIGNABLE ? with[dominant].shift : 0;
}

/* Fills up to `wanted` shapes with the nearest likely beats from the candidate towards `end`. */
static void cut_neighbours(const front_end *front, int lead, const candidate_list *list, int64_t index,
                           int64_t end, int wanted, float *shapes)
{
    const int step = end < index ? -1 : 1;
    const int64_t frame = candidate_at(list, index)->frame;
    for (int64_t i = index + step; wanted && i != end; i += step) {
        const candidate *other = candidate_at(list, i);
        const int64_t distance = (other->frame - frame) * step;
        if (distance > FRAMES_BACK) break;
        if (other->logit[BY_SHAPE] < NEIGHBOUR_LOGIT || distance <= SAME_COMPLEX_FRAMES) continue;
        slopes_around(front, lead, other->at, QF_MATCH_LENGTH, shapes);
        shapes += QF_MATCH_LENGTH;
        wanted--;
    }
}

static void describe_neighbours(const comparison *with, similarity_inputs *x)
{
    for (int i = 0; i < EARLIER_NEIGHBOURS; i++) x->earlier[i] = with[i].like;
    for (int i = 0; i < LATER_NEIGHBOURS; i++) x->later[i] = with[EARLIER_NEIGHBOURS + i].like;
    x->closest_neighbour = 0;
    for (int i = 0; i < TEMPLATES; i++)
        x->closest_neighbour = QF_MAX(x->closest_neighbour, with[i].like.correlation);
}

int qf_cascade_describe_similarity(const template_set *set, const scene *signal, int lead,
                                   const candidate_list *list, int64_t index, int64_t end,
                                   similarity_inputs *x)
{
    const candidate *c = candidate_at(list, index);
    float slopes[QF_MATCH_SPAN];
    float neighbours[TEMPLATES * QF_MATCH_LENGTH] = {0};
    slopes_around(&signal->front, lead, c->at, QF_MATCH_SPAN, slopes);
    cut_neighbours(&signal->front, lead, list, index, -1, EARLIER_NEIGHBOURS, neighbours);
    cut_neighbours(&signal->front, lead, list, index, end, LATER_NEIGHBOURS,
                   neighbours + EARLIER_NEIGHBOURS * QF_MATCH_LENGTH);

    comparison with[TEMPLATES];
    compare(signal->kernels, neighbours, slopes, with);
    describe_neighbours(with, x);
    compare(signal->kernels, (const float *)set->shapes, slopes, with);
    const int dominant = dominant_of(set);
    describe_p_wave(signal->kernels, set->preludes[dominant], with[dominant].shape_norm, slopes, x);
    return describe_templates(set, with, block_at(&signal->blocks, lead, block_of(c))->level, x);
}
