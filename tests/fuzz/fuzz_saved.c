/* Arbitrary bytes as a saved smile or surface. Whatever loads must be safe to use, and must save
 * and load again. */
#include "fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

static void put_integer(uint8_t *bytes, size_t width, uint64_t value)
{
    for (size_t i = 0; i < width; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
}

static void discard(vs_status status, vs_table **table)
{
    FUZZ_REQUIRE((status == VS_OK) == (*table != NULL));
    vs_table_free(*table);
}

static void use_smile(const vs_smile *smile)
{
    static const double moneyness[] = {1e-9, 0.5, 0.95, 1.0, 1.1, 3.0, 1e9};
    for (size_t i = 0; i < sizeof moneyness / sizeof *moneyness; i++) {
        double vol;
        if (vs_smile_vol(smile, moneyness[i] * vs_smile_forward(smile), &vol) == VS_OK)
            FUZZ_REQUIRE(vol > 0.0 && isfinite(vol));
    }
    vs_table *table;
    discard(vs_smile_points(smile, &table), &table);
}

/* The costly reports take turns, by the size and the bytes of the input. */
static void use_surface(const vs_surface *surface, unsigned turn)
{
    static vs_status (*const reports[])(const vs_surface *, vs_table **) = {
        vs_surface_summary, vs_surface_quotes, vs_surface_skipped, vs_surface_arbitrage};
    vs_table *table;
    discard(reports[turn % 4](surface, &table), &table);
    const vs_smile *first = vs_surface_smile(surface, 0);
    use_smile(first);
    for (int step = 1; step < 20; step *= 4) {
        double value;
        vs_surface_evaluate(surface, (vs_quantity)(turn % 7), vs_smile_forward(first),
                            0.5 * step * vs_smile_time(first), &value);
    }
}

static void load(const uint8_t *bytes, size_t size, unsigned turn)
{
    vs_smile *smile;
    vs_surface *surface, *again;
    if (vs_smile_load(size, bytes, &smile) == VS_OK) {
        const vs_smile *only = smile;
        FUZZ_REQUIRE(vs_surface_from_smiles(1, &only, &surface) == VS_OK);
        vs_smile_free(smile);
    } else if (vs_surface_load(size, bytes, &surface) != VS_OK) {
        FUZZ_REQUIRE(surface == NULL && smile == NULL && *vs_last_error() != '\0');
        return;
    }
    use_surface(surface, turn);
    uint8_t *saved;
    FUZZ_REQUIRE(vs_surface_save(surface, &size, &saved) == VS_OK);
    FUZZ_REQUIRE(vs_surface_load(size, saved, &again) == VS_OK);
    vs_buffer_free(saved);
    vs_surface_free(again);
    vs_surface_free(surface);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 28) {
        load(data, size, 0);
        return 0;
    }
    /* A mutation would not get past the length and the checksum, so they are mended. */
    uint8_t *bytes = malloc(size);
    FUZZ_REQUIRE(bytes != NULL);
    memcpy(bytes, data, size);
    put_integer(bytes + 16, 8, size);
    const uLong checksum = crc32_z(0, bytes, size - 4);
    put_integer(bytes + size - 4, 4, checksum);
    load(bytes, size, (unsigned)checksum);
    free(bytes);
    return 0;
}
