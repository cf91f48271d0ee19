#include "follower.h"

#include <stdlib.h>

#include "engine/wave.h"

/* A scene is examined for the intervals of its core, and sees those around it too. */
#define CORE_S 12.0
#define CONTEXT_S 5.0
#define CORE_POSTS (QF_SCENE_POSTS / 2)
#define CONTEXT_POSTS (QF_SCENE_POSTS / 5)
#define KEPT_POSTS (2 * QF_SCENE_POSTS)
/* An interval longer than this is cut into pieces. */
#define LONGEST_INTERVAL_S 4.5
#define PIECE_S 3.0
/* The detector has told of a beat by the time that the wave is this far beyond it. */
#define DETECTOR_DELAY_S 40.0
/* Nearer to an end of the recording, a wave may belong to a beat beyond it. */
#define EDGE_S 0.5

/* An interval may hold a blocked P wave if it is this long, and this much longer than was due. */
#define SHORTEST_BLOCKED_S 0.8
#define LONGER 1.22
#define PREMATURE 0.85
/* A dropped beat also stands out from the recent mean. An escape beat, which is slow, need hardly do so. */
#define RECENT_INTERVALS 8
#define LONGER_THAN_MEAN 1.36
#define ESCAPE_S 1.2
/* In an irregular rhythm without P waves, only a pause is worth a look. */
#define IRREGULAR 0.08
#define PAUSE_S 1.9
#define SLOW_S 1.0

/* A chance of block above e to this power leaves doubt, for so many scenes. */
#define LOG_DOUBT (-2.0f)
#define DOUBTING_SCENES 2
/* Scenes between two samples. */
#define SHORTEST_REST 3
#define LONGEST_REST 48
#define LONGEST_SLOW_REST 10

_Static_assert(QF_WAVE_RING >= 16384,
               "the ring must hold a scene, the detector's delay and what is fed at once");

struct qf_follower {
    const qf_kernels *kernels;
    const qf_wave_ring *rings;
    int hop;
    double hz;
    qf_examined_intervals examined;

    qf_post posts[KEPT_POSTS];
    int count;
    int core; /* the post at which the next core starts */

    int doubting; /* scenes that are still to be examined for a doubt */
    int rest;     /* between samples */
    int rested;
    bool no_p_waves; /* in the last scene that was examined */

    qf_examiner examiner;
};

qf_follower *qf_follower_create(const qf_kernels *kernels, double fs, const qf_wave_ring *rings, int leads)
{
    qf_follower *follower = malloc(sizeof *follower);
    if (!follower) return NULL;
    memset(follower, 0, offsetof(qf_follower, examiner));
    follower->kernels = kernels;
    follower->rings = rings;
    follower->hop = qf_frame_hop(fs);
    follower->doubting = DOUBTING_SCENES;
    follower->hz = PHASES * fs / follower->hop;
    qf_examiner_init(&follower->examiner, (float)follower->hz, leads);
    return follower;
}

void qf_follower_destroy(qf_follower *follower)
{
    if (follower) free(follower->examined.rows);
    free(follower);
}

const qf_examined_intervals *qf_follower_intervals(const qf_follower *follower)
{
    return &follower->examined;
}

static double seconds_between(const qf_follower *follower, int post, int later)
{
    return (follower->posts[later].place - follower->posts[post].place) / follower->hz;
}

/* From a post to the next; the first stands in for those before it. */
static double interval_s(const qf_follower *follower, int post)
{
    return seconds_between(follower, QF_MAX(post, 0), QF_MAX(post, 0) + 1);
}

/* The last post within so many seconds and posts after one. */
static int reach_from(const qf_follower *follower, int post, double seconds, int posts)
{
    const int limit = QF_MIN(post + posts, follower->count - 1);
    int last = post;
    while (last < limit && seconds_between(follower, post, last + 1) <= seconds) last++;
    return last;
}

/* After a premature beat, a compensatory pause is due. */
static bool is_long(const qf_follower *follower, int post)
{
    const double length_s = interval_s(follower, post);
    if (length_s < SHORTEST_BLOCKED_S) return false;
    const double before_s = interval_s(follower, post - 1);
    const double earlier_s = interval_s(follower, post - 2);
    if (length_s <= LONGER * (before_s < PREMATURE * earlier_s ? 2 * earlier_s - before_s : before_s))
        return false;
    const int recent = QF_MIN(post, RECENT_INTERVALS);
    const double mean_s = seconds_between(follower, post - recent, post) / QF_MAX(recent, 1);
    return length_s > (length_s > ESCAPE_S ? LONGER : LONGER_THAN_MEAN) * mean_s;
}

static bool is_worth_examining(const qf_follower *follower, int first, int last)
{
    const bool slow = seconds_between(follower, first, last) > SLOW_S * (last - first);
    if (follower->doubting ||
        follower->rested >= QF_MIN(follower->rest, slow ? LONGEST_SLOW_REST : LONGEST_REST))
        return true;
    bool has_long = false;
    int uneven = 0;
    for (int post = first; post < last; post++) {
        const double length_s = interval_s(follower, post);
        if (length_s >= PAUSE_S && (follower->posts[post].is_beat || !follower->no_p_waves)) return true;
        has_long = has_long || is_long(follower, post);
        uneven += fabs(length_s - interval_s(follower, post - 1)) > IRREGULAR * length_s;
    }
    return has_long && !(follower->no_p_waves && 2 * uneven > last - first);
}

static void plan_next_look(qf_follower *follower, const qf_examined_interval *rows, int count)
{
    bool doubt = false;

    for (const qf_examined_interval *row = rows; row < rows + count; row++) {
        const float *chance = row->log_chance;
        doubt = doubt || QF_MAX(chance[QF_SECOND_DEGREE], chance[QF_THIRD_DEGREE]) > LOG_DOUBT;
    }
    const bool no_p_waves = qf_lack_p_waves(rows, count);
    if (doubt || no_p_waves != follower->no_p_waves)
        follower->rest = SHORTEST_REST;
    else if (follower->rested >= follower->rest)
        follower->rest = QF_MIN(2 * follower->rest + SHORTEST_REST, LONGEST_REST);
    follower->doubting = doubt ? DOUBTING_SCENES : QF_MAX(follower->doubting - 1, 0);
    follower->no_p_waves = no_p_waves;
    follower->rested = 0;
}

static bool examine_core(qf_follower *follower, int first, int last)
{
    qf_examined_intervals *examined = &follower->examined;
    if (examined->count + CORE_POSTS > examined->capacity) {
        const size_t capacity = 2 * examined->capacity + CORE_POSTS;
        qf_examined_interval *rows = realloc(examined->rows, capacity * sizeof *rows);
        if (!rows) return false;
        examined->rows = rows;
        examined->capacity = capacity;
    }
    const int end = reach_from(follower, last, CONTEXT_S, CONTEXT_POSTS);
    int start = first;
    while (start > 0 && end - start + 1 < QF_SCENE_POSTS &&
           seconds_between(follower, start - 1, end) <= QF_SCENE_S)
        start--;
    qf_scene_cut(&follower->examiner.scene, follower->kernels, follower->rings, follower->posts + start,
                 end - start + 1);
    qf_examined_interval *rows = examined->rows + examined->count;
    qf_examine(&follower->examiner, follower->kernels, follower->hop, first - start, last - start, rows);
    examined->count += (size_t)(last - first);
    plan_next_look(follower, rows, last - first);
    return true;
}

static bool pass_core(qf_follower *follower)
{
    const int first = follower->core;
    const int last = follower->core = reach_from(follower, first, CORE_S, CORE_POSTS);
    if (is_worth_examining(follower, first, last)) return examine_core(follower, first, last);
    follower->rested++;
    return true;
}

static bool add_post(qf_follower *follower, qf_post post)
{
    if (follower->count == KEPT_POSTS) {
        const int dropped = follower->core - QF_SCENE_POSTS / 2;
        follower->count -= dropped;
        follower->core -= dropped;
        memmove(follower->posts, follower->posts + dropped, (size_t)follower->count * sizeof post);
    }
    const int newest = follower->count++;
    follower->posts[newest] = post;
    const bool core_is_due = newest - follower->core > CORE_POSTS + CONTEXT_POSTS ||
                             seconds_between(follower, follower->core, newest) > CORE_S + CONTEXT_S;
    return !core_is_due || pass_core(follower);
}

/* Adds cuts, given that no beat comes before a place. */
static bool cut_until(qf_follower *follower, double place)
{
    if (follower->count == 0 && place > 2 * EDGE_S * follower->hz)
        add_post(follower, (qf_post){.place = EDGE_S * follower->hz});
    while (follower->count > 0) {
        const double last = follower->posts[follower->count - 1].place;
        if (place - last <= LONGEST_INTERVAL_S * follower->hz) break;
        if (!add_post(follower, (qf_post){.place = last + PIECE_S * follower->hz})) return false;
    }
    return true;
}

static bool is_after_last_post(const qf_follower *follower, double place, double seconds)
{
    return follower->count == 0 ||
           place > follower->posts[follower->count - 1].place + seconds * follower->hz;
}

static double place_of(const qf_follower *follower, int64_t sample)
{
    return ((double)sample - qf_wave_sample(follower->hop, 0)) * PHASES / follower->hop;
}

bool qf_follower_add_beat(qf_follower *follower, int64_t sample, int32_t group)
{
    const double place = place_of(follower, sample);
    if (!is_after_last_post(follower, place, 0)) return true;
    return cut_until(follower, place) && add_post(follower, (qf_post){place, group, true});
}

bool qf_follower_reach(qf_follower *follower, int64_t wave_end)
{
    return cut_until(follower, (double)wave_end - DETECTOR_DELAY_S * follower->hz);
}

bool qf_follower_flush(qf_follower *follower, int64_t length)
{
    const double last = place_of(follower, length) - EDGE_S * follower->hz;
    if (!cut_until(follower, last)) return false;
    if (is_after_last_post(follower, last, EDGE_S) && !add_post(follower, (qf_post){.place = last}))
        return false;
    while (follower->core < follower->count - 1)
        if (!pass_core(follower)) return false;
    return true;
}
