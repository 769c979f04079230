/* Searching smiles for arbitrage. Each search adds its findings to a table of violations. */
#ifndef VSI_ANALYTICS_ARBITRAGE_H
#define VSI_ANALYTICS_ARBITRAGE_H

#include <volsmile/table.h>

#include "smile/smile.h"

vs_status vsi_violations_create(vs_table **violations);
vs_status vsi_check_smile(const vs_smile *smile, vs_table *violations);
vs_status vsi_check_calendar(const vs_smile *earlier, const vs_smile *later, vs_table *violations);

#endif
