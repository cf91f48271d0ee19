#include "marks.h"

#include <stdlib.h>

#include "gaps.h"
#include "numbers.h"
#include "templates.h"

/* Below this share of its level a lead does not show the beat, and another carries the mark. */
#define VISIBLE 0.4f
/* A complex is wide if the envelope stays above this share of the candidate's for so many more frames. */
#define PLATEAU 0.75f
#define WIDE_FRAMES 4
#define PLATEAU_REACH 3
#define MARK_RADIUS_S 0.078f
#define WIDE_MARK_RADIUS_S 0.1f
/* Correlations, and a ratio of amplitudes. */
#define ALIKE 0.8f
#define MUCH_ALIKE 0.85f
#define SAME_SIZE 1.35f
#define MOST_AHEAD 8
/* A young shape's mark is checked at every beat, and it is the plain mean of its beats. */
#define YOUNG_BEATS 8
#define CHECK_EVERY 3
#define DISSENT_GAIN 0.15f
#define MOST_DISSENT 0.6f
/* In samples of the wave. */
#define SAME_WAVE 1.5f
#define FARTHEST_MARK 12
#define QUICK_REACH 3

/* Shares of the height of a shape's mark. */
#define CLEARLY_LARGER 1.15f
#define LOWEST_WAVE 0.5f
#define USUAL_HEIGHT 0.3f

/* The quick way is trusted once it has given the right mark so often in a row, and for so many beats. */
#define LEAST_AGREED 16
#define LONGEST_RUN 24

lead_marks *qf_cascade_new_marks(const qf_stream *stream, float wave_hz)
{
    lead_marks *marks = calloc((size_t)stream->leads, sizeof *marks);
    for (int lead = 0; marks && lead < stream->leads; lead++)
        marks[lead].marker = qf_marker_for(stream->kernels, wave_hz, MARK_RADIUS_S);
    return marks;
}

/* For how many frames in one direction the envelope stays near its value at x[0]. */
static int plateau_frames(const float *x, int step)
{
    int frames = 0;
    for (int i = 1; i <= PLATEAU_REACH; i++) frames += (frames == i - 1) & (x[step * i] > PLATEAU * x[0]);
    return frames;
}

/* A wide complex has several envelope peaks, and any may be the candidate, so its mark is sought from the
 * middle of them all. */
static qf_deflection largest_deflection(qf_marker *marker, const front_end *front, int lead,
                                        const candidate *c)
{
    const int before = plateau_frames(broad_at(front, lead, c->frame), -1);
    const int after = plateau_frames(broad_at(front, lead, c->frame), 1);
    const bool wide = !c->noisy && before + after >= WIDE_FRAMES;
    const int64_t centre = wide ? PHASES * c->frame + PHASES / 2 * (after - before) : c->at;
    marker->radius = (int)((wide ? WIDE_MARK_RADIUS_S : MARK_RADIUS_S) * front->wave_hz + 0.5f);
    const float distance = (float)(centre - c->at) + qf_mark(marker, wave_at(front, lead, centre));
    return (qf_deflection){distance, marker->height};
}

/* A beat in one lead, around its candidate. */
typedef struct {
    const qf_kernels *kernels;
    const float *wave;
    float slopes[QF_MATCH_SPAN];
} beat_view;

typedef struct {
    qf_deflection wave;
    int shift; /* that aligns the beat with its shape */
} placement;

static int nearest_place(float distance)
{
    return qf_nearest(clamp(distance, -FARTHEST_MARK, FARTHEST_MARK));
}

/* Whether the beat looks like the shape. A slope or two can match by chance, so it must also have the shape's
 * size, or else match well and have a wave where the shape has its mark. */
static bool place_like(const marked_shape *shape, const qf_marker *marker, const beat_view *beat,
                       placement *out)
{
    qf_match m;
    beat->kernels->match(shape->slopes, 1, beat->slopes, &m);
    const float product = top_product(&m);
    const float perfect = sqrtf(m.shape_energy) * sqrtf(m.signal_energy);
    if (!(product > ALIKE * perfect)) return false;
    out->shift = m.shift;
    out->wave = qf_deflection_near(marker, beat->wave, nearest_place((float)m.shift + shape->offset),
                                   shape->polarity);
    const bool same_size = QF_MAX(m.shape_energy, m.signal_energy) < SAME_SIZE * perfect;
    const bool has_wave = out->wave.height > LOWEST_WAVE * shape->height;
    return same_size || (has_wave && product > MUCH_ALIKE * perfect);
}

/* The known shape that the beat looks like, or NULL. */
static marked_shape *recognise(lead_marks *marks, const beat_view *beat, placement *out)
{
    if (place_like(&marks->usual, &marks->marker, beat, out)) {
        marks->usual_ahead = QF_MIN(marks->usual_ahead + 1, MOST_AHEAD);
        return &marks->usual;
    }
    if (!place_like(&marks->other, &marks->marker, beat, out)) return NULL;
    if (marks->usual_ahead-- > 0) return &marks->other;
    const marked_shape replaced = marks->usual;
    marks->usual = marks->other;
    marks->other = replaced;
    marks->usual_ahead = 0;
    return &marks->usual;
}

static void add_beat(marked_shape *shape, const beat_view *beat, placement mark)
{
    const float *restrict aligned = beat->slopes + QF_MATCH_LENGTH / 2 + mark.shift;
    /* The count runs round, above those of a young shape. */
    shape->beats = shape->beats < YOUNG_BEATS + CHECK_EVERY ? shape->beats + 1 : YOUNG_BEATS + 1;
    const float gain = 1 / (float)QF_MIN(shape->beats, YOUNG_BEATS);
    QF_SHORT
    for (int i = 0; i < QF_MATCH_LENGTH; i++) shape->slopes[i] += gain * (aligned[i] - shape->slopes[i]);
    shape->offset += gain * (mark.wave.distance - (float)mark.shift - shape->offset);
    shape->distance += gain * (mark.wave.distance - shape->distance);
    shape->height += gain * (mark.wave.height - shape->height);
}

/* Moves a shape's mark to its largest deflection, if that is mostly elsewhere and clearly larger. */
static qf_deflection checked(marked_shape *shape, qf_deflection mark, qf_deflection largest, float polarity)
{
    const float gain = shape->beats < YOUNG_BEATS ? 1 / (float)(shape->beats + 1) : DISSENT_GAIN;
    const bool elsewhere =
        fabsf(largest.distance - mark.distance) > SAME_WAVE && largest.height > CLEARLY_LARGER * mark.height;
    shape->dissent += gain * ((float)elsewhere - shape->dissent);
    if (shape->dissent < MOST_DISSENT) return mark;
    shape->offset += largest.distance - mark.distance;
    shape->distance += largest.distance - mark.distance;
    shape->height = largest.height;
    shape->polarity = polarity;
    shape->dissent = 0;
    return largest;
}

static float mark_by_shape(lead_marks *marks, const scene *signal, int lead, const candidate *c)
{
    qf_marker *marker = &marks->marker;
    beat_view beat;
    beat.kernels = signal->kernels;
    beat.wave = wave_at(&signal->front, lead, c->at);
    slopes_around(&signal->front, lead, c->at, QF_MATCH_SPAN, beat.slopes);
    placement mark;
    marked_shape *shape = recognise(marks, &beat, &mark);
    if (!shape) {
        mark = (placement){largest_deflection(marker, &signal->front, lead, c), 0};
        shape = &marks->other;
        *shape = (marked_shape){.polarity = marker->polarity};
    } else if (shape->beats <= YOUNG_BEATS + 1) {
        const qf_deflection largest = largest_deflection(marker, &signal->front, lead, c);
        mark.wave = checked(shape, mark.wave, largest, marker->polarity);
    }
    add_beat(shape, &beat, mark);
    return mark.wave.distance;
}

/* For each of some beats, the highest peak or the deepest trough near the usual shape's. */
static void quick_marks(const lead_marks *marks, const scene *signal, int lead, const candidate *const *beats,
                        int count, qf_deflection *out)
{
    const marked_shape *usual = &marks->usual;
    const int first = nearest_place(usual->distance - 0.5f) - QUICK_REACH;
    const float *near[LONGEST_RUN];
    float slopes[LONGEST_RUN];
    int places[LONGEST_RUN];
    for (int i = 0; i < count; i++) {
        const float *wave = wave_at(&signal->front, lead, beats[i]->at);
        near[i] = wave + first;
        slopes[i] = qf_baseline_slope(wave, marks->marker.tap);
    }
    signal->kernels->summits(near, slopes, count, usual->polarity, places);
    for (int i = 0; i < count; i++) {
        const bool turns = places[i] > 0 && places[i] <= 2 * QUICK_REACH;
        out[i].distance = qf_interpolated(near[i] - first, first + places[i], slopes[i]);
        out[i].height = turns ? usual->polarity * qf_high_passed(near[i] + places[i], marks->marker.tap) : 0;
    }
}

static inline int choose_lead(const scene *signal, const candidate *c)
{
    if (signal->blocks.leads == 1) return 0;
    const view_set *views = views_of(signal, c);
    int lead = views->mark_lead;
    if (prominence(signal, c, lead) >= VISIBLE) return lead;
    for (int v = 0; v < views->count; v++)
        if (prominence(signal, c, views->lead[v]) > prominence(signal, c, lead)) lead = views->lead[v];
    return lead;
}

/* Where each of the chosen beats is marked. */
typedef struct {
    int lead[MOST_CHOSEN];
    float distance[MOST_CHOSEN]; /* from the candidate, in samples of the wave */
} mark_list;

/* The beat also tests the quick way. */
static float mark_usual_by_shape(lead_marks *marks, const scene *signal, int lead, const candidate *c,
                                 float quick_distance)
{
    const float distance = mark_by_shape(marks, signal, lead, c);
    marks->agreed =
        fabsf(distance - quick_distance) < SAME_WAVE ? QF_MIN(marks->agreed + 1, LEAST_AGREED) : 0;
    marks->uncompared = 0;
    return distance;
}

/* Most beats of the usual size need no comparison with the shapes. Marks a run of them, up to the first that
 * does, and returns where it ends. */
static int mark_run(lead_marks *marks, const scene *signal, const chosen_beats *chosen, int first,
                    mark_list *list)
{
    const int lead = list->lead[first];
    const int trusted = marks->agreed == LEAST_AGREED ? LONGEST_RUN - 1 - marks->uncompared : 0;
    const int last = QF_MIN(chosen->count, first + trusted + 1);
    int count = 1;
    while (first + count < last && chosen->beats[first + count]->usual && list->lead[first + count] == lead)
        count++;
    qf_deflection quick[LONGEST_RUN];
    quick_marks(marks, signal, lead, chosen->beats + first, count, quick);
    const float height = marks->usual.height;
    for (int i = 0; i < count; i++) {
        float *distance = list->distance + first + i;
        *distance = quick[i].distance;
        if (i < trusted && fabsf(quick[i].height - height) < USUAL_HEIGHT * height) continue;
        *distance = mark_usual_by_shape(marks, signal, lead, chosen->beats[first + i], *distance);
        return first + i + 1;
    }
    marks->uncompared += count;
    return first + count;
}

static void place_marks(lead_marks *marks, const scene *signal, const chosen_beats *chosen, mark_list *list)
{
    for (int i = 0; i < chosen->count; i++) list->lead[i] = choose_lead(signal, chosen->beats[i]);
    for (int i = 0; i < chosen->count;) {
        const int lead = list->lead[i];
        if (chosen->beats[i]->usual) {
            i = mark_run(marks + lead, signal, chosen, i, list);
        } else {
            list->distance[i] = mark_by_shape(marks + lead, signal, lead, chosen->beats[i]);
            i++;
        }
    }
}

int qf_cascade_mark(lead_marks *marks, const scene *signal, const chosen_beats *chosen, qf_beat *beats)
{
    mark_list list;
    place_marks(marks, signal, chosen, &list);
    int count = 0;
    for (int i = 0; i < chosen->count; i++) {
        const candidate *c = chosen->beats[i];
        const double sample = qf_wave_sample(signal->front.hop, (double)c->at + list.distance[i]) + 0.49;
        const float logit = c->logit[IN_CONTEXT];
        if (sample < 0 ||
            (logit <= CERTAIN_LOGIT && is_edge_of_gap(signal->stream, list.lead[i], (int64_t)sample)))
            continue;
        beats[count++] = (qf_beat){.sample = (int64_t)sample,
                                   .confidence = c->steady ? probability(STEADY_LOGIT) : probability(logit),
                                   .lead = (int16_t)list.lead[i]};
    }
    return count;
}
