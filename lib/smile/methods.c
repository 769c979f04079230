#include "smile/methods.h"

#include "core/error.h"
#include "core/memory.h"

#include <string.h>

static const vsi_smile_method *const METHODS[] = {
    &vsi_arbitrage_free_method,
    &vsi_linear_method,
    &vsi_quadratic_method,
    &vsi_bspline_method,
    &vsi_cubic_spline_method,
    &vsi_quadratic_spline_method,
    &vsi_svi_method,
    &vsi_sabr_method,
    &vsi_lognormal_mixture_method,
    &vsi_interpolated_method,
};

const vsi_smile_method *vsi_smile_method_of(vs_method id)
{
    for (size_t i = 0; i < VSI_LENGTH(METHODS); i++)
        if (METHODS[i]->id == id)
            return METHODS[i];
    return NULL;
}

const char *vs_method_name(vs_method method)
{
    const vsi_smile_method *found = vsi_smile_method_of(method);
    return found != NULL ? found->name : "";
}

vs_status vs_method_from_name(const char *name, vs_method *method)
{
    VSI_RESET_OUTPUT(method, VS_METHOD_NONE);
    VSI_REQUIRE_POINTER(name);
    char choices[256] = "";
    size_t length = 0;
    for (size_t i = 0; i < VSI_LENGTH(METHODS); i++) {
        if (strcmp(METHODS[i]->name, name) == 0) {
            *method = METHODS[i]->id;
            return VS_OK;
        }
        if (METHODS[i]->fit != NULL)
            length += vsi_format(choices + length, sizeof choices - length, "%s%s",
                                 length > 0 ? ", " : "", METHODS[i]->name);
    }
    return VSI_FAIL(VS_ERROR_INVALID_INPUT, "method \"%.40s\" is not one of %s", name, choices);
}
