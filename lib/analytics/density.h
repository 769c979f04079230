/* The inside of a density: a mesh of panels in k = ln(price / forward), with Gauss nodes on each.
 */
#ifndef VSI_ANALYTICS_DENSITY_H
#define VSI_ANALYTICS_DENSITY_H

#include <volsmile/density.h>

#include "smile/smile.h"

enum {
    VSI_PANEL_NODES = 8
};

/* Nodes that miss more weight than this are not trusted with a moment. */
#define VSI_MAX_UNRESOLVED 1e-6

/* The probability of an event, and the expectation of price / forward on it. */
typedef struct vsi_weight {
    double mass, share;
} vsi_weight;

/* At or below a price, and above it. Both are kept, since 1 - x loses a small tail. */
typedef struct vsi_tails {
    vsi_weight below, above;
} vsi_tails;

typedef struct vsi_edge {
    double k;
    double point_mass; /* counted in tails.below */
    vsi_tails tails;
} vsi_edge;

typedef struct vsi_node {
    double k;
    double excess; /* price / forward - 1 */
    vsi_weight weight;
} vsi_node;

/* Why the mesh stops on one side. */
typedef enum vsi_wing_end {
    VSI_WING_FADES, /* the tail no longer counts */
    VSI_WING_ENDS,  /* the smile is not defined further out */
    VSI_WING_BREAKS /* further out it is no distribution of a positive price */
} vsi_wing_end;

typedef struct vsi_wing {
    vsi_wing_end end;
    double slope;        /* the limit of w / |k| */
    double log_leftover; /* ln of the probability that stands for what lies beyond the mesh */
} vsi_wing;

/* Indices of edges: the mesh, less any wing that has stopped being a distribution. */
typedef struct vsi_body {
    size_t first, centre, last;
} vsi_body;

struct vs_density {
    const vs_smile *smile;
    vs_smile *owned; /* the same smile, unless it is borrowed */
    double step;     /* of the butterfly, over the forward; 0 for the analytic form */
    double centre;   /* 0, unless the smile does not reach the forward */
    double scale;    /* the root of w at the centre */
    double nudge;    /* the distance in k within which a price is at a join */
    vsi_wing left, right;
    double first_flaw, last_flaw; /* the span in k of panels whose nodes miss their weight */
    vsi_edge *edges;              /* two or more, ascending */
    size_t edge_count;
    vsi_body body;   /* set by vs_density_create, for quantiles and modes */
    vsi_node *nodes; /* VSI_PANEL_NODES from each edge to the next */
    double abscissas[VSI_PANEL_NODES], weights[VSI_PANEL_NODES]; /* the rule on [0, 1] */
};

/* The analytic density of a borrowed smile. Clear it afterwards, also on failure. */
vs_status vsi_density_build(const vs_smile *smile, vs_density *density);
void vsi_density_clear(vs_density *density);

/* Turns an analytic density into the butterfly form. */
vs_status vsi_density_smooth(vs_density *density, double step);

/* The closed forms at one place on a smile. */
vsi_tails vsi_tails_of(double k, vsi_variance variance);

/* The butterfly form, per unit of k. NaN and false where it is not defined. */
double vsi_butterfly_at(const vs_density *density, double k);
bool vsi_butterfly_tails(const vs_density *density, double k, vsi_tails *tails);

/* The density per unit of k, the tails, and the undiscounted out-of-the-money price over the
 * forward. NaN and false where they are not defined. */
double vsi_density_at(const vs_density *density, double k);
bool vsi_density_tails(const vs_density *density, double k, vsi_tails *tails);
double vsi_density_option(const vs_density *density, double k);

/* The weight above the price `lower` and at or below `upper`. */
vs_status vsi_density_between(const vs_density *density, double lower, double upper,
                              vsi_weight *weight);

/* The k of a quantile, for a probability strictly between 0 and 1. */
vs_status vsi_density_locate(const vs_density *density, double probability, double *k);

/* The panel that holds k; the first or last one beyond the mesh. */
size_t vsi_density_panel(const vs_density *density, double k);

/* Fills the nodes of the rule from `low` to `high`, and returns their total weight. */
vsi_weight vsi_density_fill(const vs_density *density, double low, double high,
                            vsi_node nodes[VSI_PANEL_NODES]);

/* The density per unit of price / forward at a node. */
double vsi_density_node_height(const vs_density *density, size_t node);

/* The highest order, from 1 to 4, of a finite price moment for a right wing of this slope. */
int vsi_highest_moment(double slope);

/* Fails if what lies beyond the mesh on one side could matter: `log_effect` is ln of the share of
 * the figure that a probability of 1 at the last edge would make up. */
vs_status vsi_density_check_wing(const vs_density *density, const vsi_wing *wing, double log_effect,
                                 const char *figure);

/* vs_smile_variance_swap from an analytic density that is at hand. */
vs_status vsi_density_variance_swap(const vs_density *density, double lower, double upper,
                                    double *variance);

/* Checks two prices that bound a range, and gives their k. */
vs_status vsi_density_range(const vs_density *density, double lower, double upper, double *low,
                            double *high);

static inline double vsi_density_forward(const vs_density *density)
{
    return density->smile->market.forward;
}

static inline double vsi_density_first(const vs_density *density)
{
    return density->edges[0].k;
}

static inline double vsi_density_last(const vs_density *density)
{
    return density->edges[density->edge_count - 1].k;
}

static inline size_t vsi_density_node_count(const vs_density *density)
{
    return (density->edge_count - 1) * VSI_PANEL_NODES;
}

#endif
