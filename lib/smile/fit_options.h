/* The settings behind vs_fit_options. */
#ifndef VSI_SMILE_FIT_OPTIONS_H
#define VSI_SMILE_FIT_OPTIONS_H

#include <volsmile/fit_options.h>

#include <stdbool.h>

struct vs_fit_options {
    vs_method method;
    vs_axis axis;
    vs_extrapolation extrapolation;
    double sabr_beta;
    vs_side side;
    uint32_t filters; /* bit n is vs_filter n */
    vs_forward_source forward_source;
};

/* `options`, or the defaults for NULL. */
const vs_fit_options *vsi_fit_options_or_default(const vs_fit_options *options);

/* The preset must be valid. */
vs_fit_options vsi_fit_options_preset(vs_preset preset);

static inline bool vsi_filter_is_on(const vs_fit_options *options, vs_filter filter)
{
    return (options->filters >> filter & 1U) != 0;
}

#endif
