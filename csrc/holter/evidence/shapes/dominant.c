#include "dominant.h"

#include "holter/rules.h"

#define REVIEW_EVERY 64 /* beats */
/* There is no contest while the dominant beat has this share. */
#define SAFE_SHARE 0.75f
#define INCUMBENT_BONUS 0.7f
#define MOST_CANDIDATES 4
#define LEAST_SHARE_OF_LARGEST 0.1f
#define FEWEST_CHALLENGERS 5
#define LEAST_CHALLENGER_SHARE 0.15f

#define SLOW_BPM 102 /* 100, and the error of measuring it */
/* Up to this rate, a rhythm of another shape is the patient's own if it lasts, whatever it looks like. */
#define NEARLY_SLOW_BPM 110
#define LASTING_S 120.0f
/* Otherwise its probability of being ventricular must be below one of these. */
#define DOUBT_IF_SLOW 0.5f
#define DOUBT_AT_START 0.5f
#define DOUBT_IF_FAST 0.15f
#define MOST_IN_TACHYCARDIA 0.3f
/* A tachycardia looks slow while some of its beats are missed, so a proof needs sure beats. */
#define DOUBT_THAT_PROVES 0.2f
#define SURE 0.9f

typedef struct {
    qf_window *window;
    int64_t first;
    int64_t end;
    const qf_pattern *fallback; /* the dominant beat, if there is one */
    const qf_pattern *proven;   /* an earlier dominant beat that was proven; or NULL */
} election;

typedef struct {
    int32_t group;
    int count;
    int64_t first;
} tally;

typedef struct {
    tally votes;
    qf_kin kin;
    float score;
    bool eligible;
} candidate;

float qf_dominant_distance(const qf_dominant *dominant, qf_window *window, int64_t number)
{
    qf_recent_beat *beat = qf_window_beat(window, number);
    if (beat->group == dominant->group) return 0;
    if (beat->compared_in_reign != dominant->reign) {
        beat->compared_in_reign = dominant->reign;
        beat->distance =
            qf_compare_shifted(&dominant->pattern, qf_window_shape(window, number), beat->weight).distance;
    }
    return beat->distance;
}

static bool is_familiar(const qf_dominant *dominant, qf_window *window, int64_t number)
{
    return qf_dominant_distance(dominant, window, number) < QF_FAMILIAR;
}

static int64_t next_familiar(const qf_dominant *dominant, qf_window *window, int64_t number, int64_t end)
{
    while (number < end && !is_familiar(dominant, window, number)) number++;
    return number;
}

/* The first beat of the next absence that starts before `last_start`; else `last_start`. */
static int64_t next_absence(const qf_dominant *dominant, qf_window *window, int64_t number,
                            int64_t last_start)
{
    for (int strangers = 0; number - strangers < last_start && number < window->arrived; number++) {
        strangers = is_familiar(dominant, window, number) ? 0 : strangers + 1;
        if (strangers == QF_SHORTEST_ABSENCE) return number + 1 - strangers;
    }
    return last_start;
}

/* Counts the beats of each group that starts before `last_start`. */
static int count_groups(const election *poll, int64_t last_start, tally *tallies)
{
    int count = 0;
    for (int64_t number = poll->first; number < QF_MIN(last_start, poll->end); number++) {
        const qf_recent_beat *beat = qf_window_beat(poll->window, number);
        if (beat->to_earlier_kin && number - beat->to_earlier_kin >= poll->first) continue;
        tally votes = {.group = beat->group, .first = number};
        for (int64_t member = number, step = 1; step && member < poll->end; member += step) {
            votes.count++;
            step = qf_window_beat(poll->window, member)->to_later_kin;
        }
        int place = QF_MIN(count, MOST_CANDIDATES - 1);
        if (count == MOST_CANDIDATES && votes.count <= tallies[place].count) continue;
        for (; place > 0 && votes.count > tallies[place - 1].count; place--)
            tallies[place] = tallies[place - 1];
        tallies[place] = votes;
        count = QF_MIN(count + 1, MOST_CANDIDATES);
    }
    return count;
}

static bool is_slow(const qf_kin *kin)
{
    return kin->interval_s * SLOW_BPM >= 60;
}

static bool is_nearly_slow(const qf_kin *kin)
{
    return kin->interval_s * NEARLY_SLOW_BPM >= 60;
}

static bool may_be_own(const election *poll, const qf_kin *kin, float fast_doubt)
{
    if (kin->in_tachycardia > MOST_IN_TACHYCARDIA) return false;
    if (poll->proven && qf_compare_shifted(poll->proven, &kin->mean, kin->weight).distance < QF_FAMILIAR)
        return true;
    const float mean_interval_s = qf_mean_interval(poll->window, poll->first - 1, poll->end - 1);
    const float length_s = mean_interval_s * (float)(poll->end - poll->first);
    if (qf_rule_on(QF_RULE_LASTING_SHAPE) && is_nearly_slow(kin) && length_s >= LASTING_S) return true;
    if (is_slow(kin)) return !poll->fallback || kin->ventricular < DOUBT_IF_SLOW;
    return kin->ventricular < fast_doubt;
}

static float score_of(const qf_kin *kin, int count)
{
    const qf_kin_inputs *inputs = &kin->inputs;
    const float steepness = inputs->form[0].steepness +
                            inputs->second_weight * (inputs->form[1].steepness - inputs->form[0].steepness);
    const float prematurity = QF_MAX(-inputs->habits.lateness, 0);
    const float haste = QF_MAX(qf_rough_log(0.5f / kin->interval_s), 0);
    return qf_rough_log((float)count) + 3 * steepness - 6 * prematurity - 3 * haste - 1.5f * kin->ventricular;
}

/* The best of the largest groups, an eligible one if there is any. Returns false if none is large enough. */
static bool elect(const election *poll, int64_t last_start, int fewest, float fast_doubt, candidate *winner)
{
    tally tallies[MOST_CANDIDATES];
    const int count = count_groups(poll, last_start, tallies);
    int considered = 0;
    for (; considered < count && tallies[considered].count >= fewest; considered++) {
        if ((float)tallies[considered].count < LEAST_SHARE_OF_LARGEST * (float)tallies[0].count) break;
        if (considered && tallies[considered].count == 1) break;
        candidate next = {.votes = tallies[considered]};
        qf_describe_kin(poll->window, next.votes.first, poll->end, &next.kin);
        next.score = score_of(&next.kin, next.votes.count);
        next.eligible = may_be_own(poll, &next.kin, fast_doubt);
        const bool first = considered == 0;
        if (first || (next.eligible == winner->eligible ? next.score > winner->score : next.eligible))
            *winner = next;
    }
    return considered > 0;
}

void qf_dominant_prove(qf_dominant *dominant, const qf_kin *kin)
{
    dominant->proven |= !dominant->vacant && kin->members >= QF_MOST_KIN / 2 && is_nearly_slow(kin) &&
                        kin->ventricular < DOUBT_THAT_PROVES && kin->inputs.habits.confidence > SURE;
}

static void crown(qf_dominant *dominant, const candidate *winner, int64_t first)
{
    if (dominant->proven) {
        dominant->predecessor = dominant->pattern;
        dominant->has_predecessor = true;
    }
    dominant->reign++;
    dominant->vacant = !winner->eligible;
    dominant->proven = false;
    dominant->group = winner->votes.group;
    dominant->mean = winner->kin.mean;
    qf_pattern_from(&dominant->mean, &dominant->pattern);
    dominant->next_review = first + QF_BATCH;
    dominant->next_challenge = first;
}

static void hold_open_election(qf_dominant *dominant, election poll)
{
    candidate winner;
    poll.fallback = NULL;
    const float fast_doubt = dominant->vacant ? DOUBT_IF_FAST : DOUBT_AT_START;
    if (elect(&poll, poll.end, 1, fast_doubt, &winner)) crown(dominant, &winner, poll.first);
}

/* The dominant beat is absent from poll.first on: has another shape taken its place? */
static void challenge(qf_dominant *dominant, election poll)
{
    poll.end = next_familiar(dominant, poll.window, poll.first, poll.end);
    const int length = (int)(poll.end - poll.first);
    const int fewest = QF_MAX(FEWEST_CHALLENGERS, (int)(LEAST_CHALLENGER_SHARE * (float)length));
    candidate winner;
    if (elect(&poll, poll.first + QF_SHORTEST_ABSENCE, fewest, DOUBT_IF_FAST, &winner) && winner.eligible)
        crown(dominant, &winner, poll.first);
    dominant->next_challenge = poll.first + QF_SHORTEST_ABSENCE;
}

/* The dominant beat is present: is it still the best of the shapes that take turns with it? */
static void review(qf_dominant *dominant, election poll)
{
    dominant->next_review = poll.first + REVIEW_EVERY;
    const int64_t near_end = QF_MIN(poll.end, poll.first + REVIEW_EVERY);
    int members = 0;
    for (int64_t number = poll.first; number < near_end; number++)
        members += qf_window_beat(poll.window, number)->group == dominant->group;
    if ((float)members >= SAFE_SHARE * (float)(near_end - poll.first)) return;

    poll.end = next_absence(dominant, poll.window, poll.first, poll.end);
    int familiar = 0;
    int64_t example = -1;
    for (int64_t number = poll.end - 1; number >= poll.first; number--) {
        if (!is_familiar(dominant, poll.window, number)) continue;
        familiar++;
        const bool is_member = qf_window_beat(poll.window, number)->group == dominant->group;
        if (is_member || !members) example = number;
    }
    if (example < 0) return;
    candidate incumbent = {.votes = {.group = dominant->group}};
    qf_describe_kin(poll.window, example, poll.end, &incumbent.kin);

    candidate winner;
    if (!elect(&poll, poll.first + QF_SHORTEST_ABSENCE, FEWEST_CHALLENGERS, DOUBT_IF_FAST, &winner)) return;
    if (qf_compare_shifted(&dominant->pattern, &winner.kin.mean, winner.kin.weight).distance < QF_FAMILIAR) {
        if (winner.votes.group == dominant->group) return;
        /* The same beat, drifted into another group. */
        dominant->group = winner.votes.group;
        dominant->mean = winner.kin.mean;
        qf_pattern_from(&dominant->mean, &dominant->pattern);
    } else if (winner.eligible && winner.score > score_of(&incumbent.kin, familiar) + INCUMBENT_BONUS) {
        crown(dominant, &winner, poll.first);
    }
}

/* Shapes from before a change of leads cannot be compared with those after. */
static int64_t next_change_of_leads(qf_window *window, int64_t number, int64_t end)
{
    while (number < end && !qf_window_beat(window, number)->new_leads) number++;
    return number;
}

int qf_dominant_settle(qf_dominant *dominant, qf_window *window, int64_t first)
{
    election poll = {.window = window, .first = first};
    poll.end = QF_MIN(window->arrived, first + QF_LOOK_AHEAD);
    if (window->last_change_of_leads > first) poll.end = next_change_of_leads(window, first + 1, poll.end);

    const bool new_leads = !dominant->reign || qf_window_beat(window, first)->new_leads;
    poll.fallback = &dominant->pattern;
    if (dominant->has_predecessor && !new_leads) poll.proven = &dominant->predecessor;

    if (new_leads) {
        hold_open_election(dominant, poll);
        dominant->has_predecessor = false;
    } else if (first >= dominant->next_review) {
        if (dominant->vacant)
            hold_open_election(dominant, poll);
        else
            review(dominant, poll);
    }
    if (first >= dominant->next_challenge && next_absence(dominant, window, first, first + 1) == first)
        challenge(dominant, poll);

    const int64_t last = QF_MIN(poll.end, first + QF_BATCH);
    const int64_t unchallenged = QF_MIN(QF_MAX(first + 1, dominant->next_challenge), last);
    return (int)(next_absence(dominant, window, unchallenged, last) - first);
}
