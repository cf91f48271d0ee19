/* What the three networks see of a candidate in one lead. Changing a struct means training again. Envelopes
 * are relative to the block's level, and frames are counted from the candidate's. */
#ifndef QF_CASCADE_INPUTS_H
#define QF_CASCADE_INPUTS_H

/* Blocks to either side of one that set its level. */
#define LEVEL_RADIUS 3
#define LEVEL_WINDOW (2 * LEVEL_RADIUS + 1)
#define WAVE_SLOPES 56
#define WAVE_FILTERS 48
#define HIDDEN 32
#define RHYTHM_BINS 14

typedef struct {
    float block_peaks[LEVEL_WINDOW]; /* of the broad envelope */
    float mean_before, mean_here, mean_after;
    float mean_of_window;
    float sharp_peak, sharp_mean; /* of this block and the two beside it */
    float remembered_level;       /* of clean blocks in the last minutes */
    float live;                   /* the share outside gaps */
    float bandwidth;              /* the sampling rate over 100 Hz, at most 1 */
    float needle_reach;           /* in hundredths of a second */
    float several_leads;
    float qrs_known;      /* from 0 to 1 as the lead's QRS is first learned; it outlasts a standstill */
    float level_over_qrs; /* 0 if they are equal, and between -2 and 2 */
    float qrs_sharpness;  /* its sharp envelope over its broad one */
} block_surroundings;

typedef struct {
    float over_qrs;  /* like level_over_qrs */
    float sharpness; /* like qrs_sharpness */
    float needle;    /* of a pulse in the input that is too brief for a heart, over the broad envelope */
} peak_inputs;

typedef struct {
    block_surroundings block;
    peak_inputs peak;
    float broad[24]; /* frames -12 to 11 */
    float sharp[8];  /* -4 to 3 */
} screen_inputs;

/* The shape network begins with linear filters of the wave. */
typedef struct {
    float slopes[WAVE_SLOPES]; /* from 0.27 s before the candidate to its T wave */
} filter_inputs;

typedef struct {
    screen_inputs close;
    float broad_earlier[8];         /* frames -20 to -13 */
    float broad_later[8];           /* 12 to 19 */
    float sharp_earlier[8];         /* -12 to -5 */
    float sharp_later[8];           /* 4 to 11 */
    float magnitudes[WAVE_FILTERS]; /* of the filters, so that polarity cannot matter */
} shape_inputs;

/* An anchor is a neighbour that is more likely a beat than not. Ratios of times are 0 if they are equal, and
 * lie between -2 and 2. RR is the median of recent intervals between anchors. */
typedef struct {
    float beliefs[RHYTHM_BINS]; /* in neighbours, summed by their distance in sixths of RR */
    float rivals[3];            /* the strongest within 0.19 s, from there to 0.29 s, and on to 0.42 s */
    float anchor_over_rr;       /* the distance to the nearest anchor */
    float anchor_over_half_second;
    float anchor_belief;
    float second_interval_over_rr; /* from that anchor to the next */
    float third_interval_over_rr;
    float interval_change; /* between the first and the second, unsigned */
} rhythm_side;

typedef struct {
    rhythm_side before, after;
    float span_over_rr;  /* between the nearest anchors on both sides */
    float span_mismatch; /* the same, unsigned */
    float span_over_sure_rr;
    float rr_over_typical; /* which is 0.8 s */
    float rr_over_sure_rr; /* between sure beats, over a longer time */
    float irregularity;    /* the root of the intervals' mean deviation */
    float intervals_known; /* the share of those that RR is taken from */
    float doubt;           /* in all neighbours */
    float own_logit;       /* a quarter of the shape network's */
    float screen_logit;    /* likewise */
    float since_sure;      /* the time since the last sure beat, over four RR; -2 if one follows */
} rhythm_inputs;

typedef struct {
    float correlation;
    float size; /* the root of the candidate's amplitude over the other's */
} likeness;

typedef struct {
    likeness match;
    float share; /* the root of its share of recent beats */
} template_likeness;

typedef struct {
    template_likeness dominant;
    template_likeness established; /* the best of the other frequent templates */
    template_likeness best;
    float dominant_shift; /* in frames */
    float dominant_height;
    float consistency;   /* how well recent beats matched */
    likeness earlier[3]; /* likely beats, the nearest first */
    likeness later[2];
    float closest_neighbour; /* the highest of their correlations */
    float maturity;          /* of the templates, from 0 to 1 */
    likeness p_wave;         /* what comes before the dominant template */
    float p_wave_height;     /* over the candidate's, whatever their shapes */
    float p_wave_over_qrs;
} similarity_inputs;

typedef struct {
    float shape_hidden[HIDDEN]; /* the shape network's last hidden layer */
    rhythm_inputs rhythm;
    similarity_inputs similarity;
    float peak_over_qrs;
    float mean_over_level; /* of the block */
    float several_leads;
} context_inputs;

#endif
