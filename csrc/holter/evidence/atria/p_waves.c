/* How each beat's P stretch compares with those around it. */
#include "around.h"
#include "inputs.h"

#define VALUES (QF_P_PART_LENGTH * QF_P_PARTS)
#define LATE_REACH 6
#define LASTING_REACH 32
#define EARLY_REACH 16
#define NEIGHBOUR_REACH 12
/* A part is cut down to this many times the size of its neighbours', so that an artefact spoils no mean. */
#define LARGEST_SIZE 1.6f
/* The norm of a P wave that is a tenth as high as the QRS, roughly. */
#define USUAL_P 0.06f
/* No lead is trusted as if its P waves repeated more closely than this. */
#define LEAST_MISFIT 0.004f

/* A float for each part. */
typedef struct {
    float part[QF_P_PARTS];
} by_part;

/* Arrays with a row for each beat. */
typedef struct {
    int count;
    float *stretch, *late, *lasting, *early; /* VALUES each */
    by_part *measure, *neighbours;
    float *own, *weight, *totals;
} columns;

static columns lay_out(float *scratch, int count)
{
    columns c = {.count = count};
    c.stretch = scratch;
    c.late = c.stretch + count * VALUES;
    c.lasting = c.late + count * VALUES;
    c.early = c.lasting + count * VALUES;
    c.own = c.early + count * VALUES;
    c.weight = c.own + count;
    c.totals = c.weight + count;
    c.measure = (by_part *)(c.totals + count);
    c.neighbours = c.measure + count;
    return c;
}

static inline by_part dot(const float *a, const float *b)
{
    by_part sum = {{0}};
    for (int i = 0; i < VALUES; i += QF_P_PARTS) {
        QF_SHORT
        for (int p = 0; p < QF_P_PARTS; p++) sum.part[p] += a[i + p] * b[i + p];
    }
    return sum;
}

static inline by_part norm(const float *x)
{
    by_part sum = dot(x, x);
    for (int p = 0; p < QF_P_PARTS; p++) sum.part[p] = sqrtf(sum.part[p]);
    return sum;
}

static void average_measures(const columns *c, const float *weight)
{
    qf_mean_around((const float *)c->measure, weight, c->count, QF_P_PARTS, NEIGHBOUR_REACH, 1e-6f, c->totals,
                   (float *)c->neighbours);
}

static void unpack_stretches(const columns *c, const qf_beat_block *block)
{
    for (int i = 0; i < c->count; i++) {
        float *stretch = c->stretch + i * VALUES;
        const qf_packed *packed = block->beats->rows[block->number[i]].stretch;
        /* The offset keeps the fading sums of an absent lead from becoming subnormal. */
        for (int k = 0; k < VALUES; k++) stretch[k] = qf_unpack(packed[k]) + 1e-7f;
        c->measure[i] = norm(stretch);
    }
    average_measures(c, c->own);
    for (int i = 0; i < c->count; i++) {
        by_part gain;
        for (int p = 0; p < QF_P_PARTS; p++) {
            const float allowed = LARGEST_SIZE * c->neighbours[i].part[p] / c->measure[i].part[p];
            gain.part[p] = QF_MIN(allowed, 1);
        }
        for (int k = 0; k < VALUES; k += QF_P_PARTS)
            for (int p = 0; p < QF_P_PARTS; p++) c->stretch[i * VALUES + k + p] *= gain.part[p];
    }
}

/* Leaves each beat's distance from the late average in `measure`, and the mean of those in `neighbours`. */
static void average_stretches(const columns *c, const qf_beat_rhythm_inputs *inputs)
{
    for (int i = 0; i < c->count; i++)
        c->weight[i] = c->own[i] * qf_earliness(inputs[i].timing.over_nearby) + QF_LEAST_WEIGHT;
    qf_mean_around(c->stretch, c->weight, c->count, VALUES, EARLY_REACH, 0.3f, c->totals, c->early);

    for (int i = 0; i < c->count; i++)
        c->weight[i] = c->own[i] * (1.01f - qf_earliness(inputs[i].timing.over_nearby));
    qf_mean_around(c->stretch, c->weight, c->count, VALUES, LATE_REACH, 0.01f, c->totals, c->late);
    qf_mean_around(c->stretch, c->weight, c->count, VALUES, LASTING_REACH, 0.01f, c->totals, c->lasting);

    for (int i = 0; i < c->count; i++) {
        float difference[VALUES];
        for (int k = 0; k < VALUES; k++) difference[k] = c->stretch[i * VALUES + k] - c->late[i * VALUES + k];
        c->measure[i] = norm(difference);
    }
    average_measures(c, c->weight);
}

/* The share of each lead: the more closely its P waves repeat, the larger. */
static by_part lead_shares(const qf_atrial_row *row, const by_part *misfit)
{
    const float first_weight = qf_unpack(row->first_lead_weight);
    const float first_misfit = misfit->part[QF_P_PART(QF_P_NEAR, 0)] + LEAST_MISFIT;
    const float second_misfit = misfit->part[QF_P_PART(QF_P_NEAR, 1)] + LEAST_MISFIT;
    const float first = first_weight > 0.01f ? second_misfit * second_misfit : 0;
    const float second = first_weight < 0.99f ? first_misfit * first_misfit : 0;
    const float share = first / (first + second);
    return (by_part){{share, 1 - share, share, 1 - share}};
}

static inline float both_leads(by_part x, by_part shares, int half)
{
    const int first = QF_P_PART(half, 0);
    return x.part[first] * shares.part[first] + x.part[first + 1] * shares.part[first + 1];
}

static inline float likeness(by_part product, by_part energy_a, by_part energy_b, by_part shares, int half)
{
    const float energies = both_leads(energy_a, shares, half) + both_leads(energy_b, shares, half);
    return 2 * both_leads(product, shares, half) / (energies + LEAST_MISFIT * LEAST_MISFIT);
}

static void compare_stretches(const columns *c, int at, by_part shares, qf_p_inputs out[QF_P_HALVES])
{
    const float *own = c->stretch + at * VALUES;
    const float *late = c->late + at * VALUES;
    const float *lasting = c->lasting + at * VALUES;
    const float *early = c->early + at * VALUES;
    const float *previous = at >= 1 ? own - VALUES : late;
    const float *second = at >= 2 ? own - 2 * VALUES : late;

    const by_part own_energy = dot(own, own);
    const by_part late_energy = dot(late, late);
    const by_part lasting_energy = dot(lasting, lasting);
    const by_part early_energy = dot(early, early);
    const by_part previous_energy = dot(previous, previous);
    const by_part second_energy = dot(second, second);
    const by_part with_late = dot(own, late);
    const by_part with_lasting = dot(own, lasting);
    const by_part with_early = dot(own, early);
    const by_part with_previous = dot(own, previous);
    const by_part with_second = dot(own, second);
    const by_part early_with_late = dot(early, lasting);

    for (int half = 0; half < QF_P_HALVES; half++) {
        out[half] = (qf_p_inputs){
            .like_late = likeness(with_late, own_energy, late_energy, shares, half),
            .like_lasting = likeness(with_lasting, own_energy, lasting_energy, shares, half),
            .like_early = likeness(with_early, own_energy, early_energy, shares, half),
            .like_previous = likeness(with_previous, own_energy, previous_energy, shares, half),
            .like_second = likeness(with_second, own_energy, second_energy, shares, half),
            .early_like_late = likeness(early_with_late, early_energy, lasting_energy, shares, half),
            .size = qf_squash(sqrtf(both_leads(own_energy, shares, half)), USUAL_P),
            .late_size = qf_squash(sqrtf(both_leads(late_energy, shares, half)), USUAL_P),
        };
    }
}

static float edge_share(const float *stretch, by_part shares)
{
    const float *last = stretch + VALUES - QF_P_PARTS;
    by_part edge;
    for (int p = 0; p < QF_P_PARTS; p++) edge.part[p] = last[p] * last[p];
    const float energy = both_leads(dot(stretch, stretch), shares, QF_P_NEAR);
    return both_leads(edge, shares, QF_P_NEAR) / (energy + LEAST_MISFIT * LEAST_MISFIT);
}

void qf_compare_p_waves(const qf_beat_block *block, float *scratch, qf_beat_rhythm_inputs *inputs)
{
    const qf_atrial_beats *beats = block->beats;
    const columns c = lay_out(scratch, block->count);
    if (!beats->rows) {
        for (int i = 0; i < c.count; i++) inputs[i].waves = (qf_wave_inputs){0};
        return;
    }
    for (int i = 0; i < c.count; i++) c.own[i] = beats->label[block->number[i]] == 'N' ? 1 : QF_LEAST_WEIGHT;
    unpack_stretches(&c, block);
    average_stretches(&c, inputs);

    for (int i = 0; i < c.count; i++) {
        qf_wave_inputs *out = &inputs[i].waves;
        const size_t number = block->number[i];
        const qf_atrial_row *row = beats->rows + number;
        const by_part shares = lead_shares(row, c.neighbours + i);
        const float activity = both_leads(c.neighbours[i], shares, QF_P_NEAR);
        const float noise =
            shares.part[0] * qf_unpack(row->noise[0]) + shares.part[1] * qf_unpack(row->noise[1]);
        compare_stretches(&c, i, shares, out->half);
        out->present = 1;
        for (int half = 0; half < QF_P_HALVES; half++) {
            const float usual = 2 * both_leads(c.neighbours[i], shares, half) + LEAST_MISFIT;
            out->half[half].misfit = qf_squash(both_leads(c.measure[i], shares, half), usual);
        }
        out->edge_share = edge_share(c.lasting + i * VALUES, shares);
        out->activity = qf_squash(activity, 0.5f * USUAL_P);
        out->noise = qf_squash(noise, 0.25f * USUAL_P);
        out->qrs_change = qf_squash(qf_unpack(row->qrs_change), 0.3f);
        out->t_change = qf_squash(qf_unpack(row->t_change), 0.1f);
        out->ventricular = qf_unpack(row->ventricular);
        out->doubt = qf_squash(1 - beats->confidence[number], 0.1f);
        out->new_dominant = row->new_dominant && number > 0;
    }
}
