/* What the block network is told of an interval. Odds are those of matches.h, sizes and energies are in
 * units of the P wave, and ratios and spreads are logarithms. */
#ifndef QF_CONDUCTION_INPUTS_H
#define QF_CONDUCTION_INPUTS_H

#include "march.h"
#include "matches.h"

typedef struct {
    float intervals; /* how many there are to judge by */
    float rr_change; /* between successive intervals */
    float p_is_remembered;
    float p_over_qrs;
    float p_over_noise;
    float p_sharpness;
    float pr_s;
    float pr_change;        /* between successive beats */
    float conducted_odds;   /* of the best P wave before each beat */
    float odds_at_usual_pr; /* high only if P waves keep their distance from the beats */
    float period;           /* of the march */
    float pp_change;
    float march_odds;
    float march_seen; /* the share of its steps on which a P wave shows */
    float march_breaks;
    float blocked_share;   /* of the intervals */
    float coupling_change; /* of the time from a beat to the next step of the march */
    float background;      /* the energy between the P waves, late in the intervals */
    float usual_stray;
} qf_scene_inputs;

/* At one place. */
typedef struct {
    float odds, size;
    float odds_without_t, size_without_t;
    float breadth; /* the energy in a lower band, which a T wave has more of */
    float energy_before;
    float after_beat_s;
    float earliness; /* its distance from the P wave before, over that from the next */
} qf_place_inputs;

typedef struct {
    float is_beat;
    float kin_share;
    float conducted_odds;
    float odds_at_usual_pr;
    float pr_over_usual_s;
    float breadth;
} qf_post_inputs;

typedef struct {
    qf_scene_inputs scene;
    qf_post_inputs start, end;
    float same_qrs;
    float rr;
    float over_second_before, over_before, over_after, over_short;
    float pp_over_period; /* between the conducted P waves at its ends */
    float pp_before_over_period;

    float steps; /* of the march that no beat follows */
    float steps_seen;
    float steps_odds;
    qf_place_inputs best_step;
    qf_place_inputs midway; /* the best place about halfway between the conducted P waves */
    qf_place_inputs stray;  /* the largest bump, without the T wave, that is no conducted P wave */
    float stray_energy;
    float energy_at_due_qrs; /* after the midway place: a beat that was missed leaves some */
    float background;

    /* Over the intervals around. */
    float steps_odds_before, steps_odds_after;
    float near_midway_odds, near_midway_size, near_midway_earliness;
    float near_odds_at_usual_pr;
    float near_pr_change;
    float near_rr_change;
} qf_block_inputs;

/* The P waves that a verdict on an interval would rest on, as places in the scene. */
typedef struct {
    float conducted; /* the best before its last beat */
    float conducted_odds;
    int first_step, steps; /* of the march, those before the conducted one */
    int midway;
    int stray;
} qf_interval_waves;

/* A step of the march with lower odds is not taken for a P wave. */
#define QF_SEEN_ODDS 0.35f

/* Fills a row of each for every interval of the scene. */
void qf_describe_intervals(const qf_scene *scene, const qf_p_shape *p, bool p_is_remembered,
                           const qf_matches *matches, const qf_march *march, qf_interval_waves *waves,
                           qf_block_inputs *inputs);

#endif
