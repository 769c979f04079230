/* The settings behind vs_study_options. */
#ifndef VSI_STUDY_OPTIONS_H
#define VSI_STUDY_OPTIONS_H

#include <volsmile/study.h>

#include <stdbool.h>

enum {
    VSI_MAX_WIDTHS = 16,
    VSI_MAX_PERIODS = 128,
    VSI_PERIOD_NAME_SIZE = 48,
    VSI_SHOCKS = 2
};

/* The instants from `start` to before `end`. */
typedef struct vsi_period {
    char name[VSI_PERIOD_NAME_SIZE];
    double start, end;
} vsi_period;

struct vs_study_options {
    double metric_width, tolerance, level_share;
    double widths[VSI_MAX_WIDTHS];
    size_t width_count;
    double min_days, max_days;
    vsi_period periods[VSI_MAX_PERIODS];
    size_t period_count;
    double crash, shocks[VSI_SHOCKS]; /* instants, or NaN */
    bool find_shocks;
    double decay, stepwise;
};

const vs_study_options *vsi_study_options_or_default(const vs_study_options *options);

#endif
