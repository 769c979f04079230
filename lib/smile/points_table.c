#include "smile/smile.h"

#include "core/error.h"
#include "core/memory.h"
#include "core/table.h"

static const vsi_column COLUMNS[] = {
    {"strike", VS_COLUMN_NUMBER},  {"vol", VS_COLUMN_NUMBER},        {"bid_vol", VS_COLUMN_NUMBER},
    {"ask_vol", VS_COLUMN_NUMBER}, {"fitted_vol", VS_COLUMN_NUMBER}, {"outlier", VS_COLUMN_BOOLEAN},
};

vs_status vs_smile_points(const vs_smile *smile, vs_table **table)
{
    VSI_RESET_OUTPUT(table, NULL);
    VSI_REQUIRE_POINTER(smile);
    VSI_TRY(vsi_table_create(smile->point_count, VSI_LENGTH(COLUMNS), COLUMNS, table));
    for (size_t row = 0; row < smile->point_count; row++) {
        const vsi_point *point = &smile->points[row];
        double fitted = NAN;
        vs_smile_vol_array(smile, 1, &point->strike, &fitted, NULL);
        const double cells[] = {point->strike,  point->vol, point->bid_vol,
                                point->ask_vol, fitted,     point->outlier};
        for (size_t column = 0; column < VSI_LENGTH(cells); column++)
            vsi_table_set_number(*table, column, row, cells[column]);
    }
    return VS_OK;
}
