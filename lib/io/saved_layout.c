#include "io/saved_layout.h"

#include "core/error.h"

/* The fewest bytes that an item of each list takes. */
enum {
    POINT_BYTES = 49,
    QUOTE_BYTES = 46,
    SMILE_BYTES = 78,
    SLICE_BYTES = 85,
    NOTE_BYTES = 8
};

/* Other threads may be reading an object that is being saved, so only a load may store to it. */
#define STORE(stream, field, value)                                                                \
    do {                                                                                           \
        const uint64_t transferred = (value);                                                      \
        if (vsi_stream_is_reading(stream))                                                         \
            (field) = transferred;                                                                 \
    } while (0)

#define TRANSFER_CHOICE(stream, field, limit)                                                      \
    STORE(stream, field, vsi_stream_choice(stream, field, limit))

/* A list that cannot be read or allocated is left empty. */
#define TRANSFER_LIST(stream, items, count, item_size, saved_size)                                 \
    do {                                                                                           \
        const size_t length = vsi_stream_count(stream, count, saved_size);                         \
        if (vsi_stream_is_reading(stream)) {                                                       \
            (items) = vsi_stream_allocate(stream, length, item_size);                              \
            (count) = (items) != NULL ? length : 0;                                                \
        }                                                                                          \
    } while (0)

static bool has_been_read(const vsi_stream *stream)
{
    return vsi_stream_is_reading(stream) && stream->status == VS_OK;
}

static void transfer_market(vsi_stream *stream, vsi_market *market)
{
    vsi_stream_double(stream, &market->forward);
    vsi_stream_double(stream, &market->time);
    vsi_stream_double(stream, &market->discount);
    vsi_stream_double(stream, &market->spot);
    vsi_stream_double(stream, &market->expiry);
}

static void transfer_point(vsi_stream *stream, vsi_point *point)
{
    vsi_stream_double(stream, &point->strike);
    vsi_stream_double(stream, &point->vol);
    vsi_stream_double(stream, &point->bid_vol);
    vsi_stream_double(stream, &point->ask_vol);
    vsi_stream_double(stream, &point->weight);
    vsi_stream_double(stream, &point->resolution);
    TRANSFER_CHOICE(stream, point->outlier, 2);
}

static void transfer_nested(vsi_stream *stream, vs_smile *smile, int depth);

static void transfer_owned(vsi_stream *stream, vs_smile **smile, int depth)
{
    if (vsi_stream_is_reading(stream))
        *smile = vsi_stream_allocate(stream, 1, sizeof **smile);
    if (*smile != NULL)
        transfer_nested(stream, *smile, depth);
}

static void transfer_nested(vsi_stream *stream, vs_smile *smile, int depth)
{
    const bool reading = vsi_stream_is_reading(stream);
    const unsigned method = vsi_stream_choice(stream, reading ? 0 : smile->method->id, 256);
    if (reading)
        smile->method = vsi_smile_method_of((vs_method)method);
    vsi_stream_require(stream, smile->method != NULL, "a smile's method is not known");
    TRANSFER_CHOICE(stream, smile->axis, VS_AXIS_DELTA + 1);
    TRANSFER_CHOICE(stream, smile->extrapolation, VS_EXTRAPOLATION_NONE + 1);
    TRANSFER_CHOICE(stream, smile->certified, 2);
    transfer_market(stream, &smile->market);
    vsi_stream_double(stream, &smile->min_strike);
    vsi_stream_double(stream, &smile->max_strike);
    TRANSFER_LIST(stream, smile->points, smile->point_count, sizeof(vsi_point), POINT_BYTES);
    for (size_t i = 0; i < smile->point_count; i++)
        transfer_point(stream, &smile->points[i]);
    TRANSFER_LIST(stream, smile->values, smile->value_count, sizeof(double), sizeof(double));
    for (size_t i = 0; i < smile->value_count; i++)
        vsi_stream_double(stream, &smile->values[i]);
    for (size_t i = 0; i < 2; i++) {
        if (vsi_stream_choice(stream, smile->parts[i] != NULL, 2) == 0)
            continue;
        vsi_stream_require(stream, depth < VSI_MAX_SMILE_DEPTH, "smiles are nested too deeply");
        if (stream->status == VS_OK)
            transfer_owned(stream, &smile->parts[i], depth + 1);
    }
    if (has_been_read(stream) && vsi_smile_validate(smile) != VS_OK)
        vsi_stream_require(stream, false, vs_last_error());
}

void vsi_transfer_smile(vsi_stream *stream, vs_smile *smile)
{
    transfer_nested(stream, smile, 0);
}

static void transfer_quote(vsi_stream *stream, vsi_quote *quote, uint8_t *drop)
{
    vsi_stream_double(stream, &quote->strike);
    vsi_stream_double(stream, &quote->bid);
    vsi_stream_double(stream, &quote->ask);
    vsi_stream_double(stream, &quote->price);
    vsi_stream_float(stream, &quote->volume);
    vsi_stream_float(stream, &quote->open_interest);
    STORE(stream, quote->line, vsi_stream_integer(stream, 4, quote->line));
    const unsigned kind = vsi_stream_choice(stream, (unsigned)(quote->kind + 1), 3);
    if (vsi_stream_is_reading(stream))
        quote->kind = (int32_t)kind - 1;
    TRANSFER_CHOICE(stream, *drop, VSI_DROP_COUNT);
}

static void transfer_slice(vsi_stream *stream, vsi_slice *slice)
{
    transfer_market(stream, &slice->market);
    TRANSFER_CHOICE(stream, slice->origin, VSI_ORIGIN_COUNT);
    TRANSFER_CHOICE(stream, slice->quoted_in_vols, 2);
    TRANSFER_CHOICE(stream, slice->single_prices, 2);
    TRANSFER_CHOICE(stream, slice->american, 2);
    TRANSFER_CHOICE(stream, slice->futures, 2);
    vsi_stream_double(stream, &slice->tick);
    vsi_stream_double(stream, &slice->yield);
    vsi_stream_text(stream, slice->root, sizeof slice->root);
    vsi_stream_text(stream, slice->skipped, sizeof slice->skipped);
    TRANSFER_LIST(stream, slice->quotes, slice->count, sizeof(vsi_quote), QUOTE_BYTES);
    if (vsi_stream_is_reading(stream))
        slice->drops = vsi_stream_allocate(stream, slice->count, sizeof *slice->drops);
    for (size_t i = 0; i < slice->count && slice->drops != NULL; i++) {
        vsi_quote *quote = &slice->quotes[i];
        transfer_quote(stream, quote, &slice->drops[i]);
        vsi_stream_require(stream, vsi_is_positive(quote->strike), "a strike is not positive");
        vsi_stream_require(stream, quote->kind != 0 || slice->quoted_in_vols,
                           "a price has no kind");
    }
}

static void transfer_notes(vsi_stream *stream, vsi_notes *notes)
{
    const size_t count = vsi_stream_count(stream, notes->count, NOTE_BYTES);
    vsi_stream_require(stream, count <= VSI_MAX_NOTES, "there are too many notes");
    for (size_t i = 0; i < count && stream->status == VS_OK; i++) {
        char note[VSI_NOTE_SIZE] = "";
        vsi_stream_text(stream, vsi_stream_is_reading(stream) ? note : notes->items[i],
                        sizeof note);
        if (has_been_read(stream))
            stream->status = vsi_notes_add(notes, "%s", note);
    }
}

static void check_surface(vsi_stream *stream, const vs_surface *surface)
{
    vsi_stream_require(stream, surface->smile_count > 0, "the surface has no smile");
    for (size_t i = 1; i < surface->smile_count; i++)
        vsi_stream_require(stream,
                           surface->smiles[i - 1]->market.time < surface->smiles[i]->market.time,
                           "the smiles are out of order");
    size_t live = 0;
    for (size_t i = 0; i < surface->slices.count; i++) {
        const vsi_slice *slice = &surface->slices.items[i];
        if (!vsi_slice_is_live(slice) || ++live > surface->smile_count)
            continue;
        const vsi_market *own = &slice->market, *fitted = &surface->smiles[live - 1]->market;
        vsi_stream_require(stream,
                           own->time == fitted->time && own->forward == fitted->forward &&
                               own->discount == fitted->discount,
                           "an expiry does not match its smile");
    }
    vsi_stream_require(stream, surface->slices.count == 0 || live == surface->smile_count,
                       "the expiries do not match the smiles");
}

void vsi_transfer_surface(vsi_stream *stream, vs_surface *surface)
{
    vsi_stream_text(stream, surface->underlying, sizeof surface->underlying);
    vsi_stream_double(stream, &surface->quote_time);
    TRANSFER_CHOICE(stream, surface->exercise, VS_EXERCISE_AMERICAN + 1);
    TRANSFER_CHOICE(stream, surface->exercise_source, VSI_EXERCISE_USER + 1);
    TRANSFER_CHOICE(stream, surface->calendar, 2);
    TRANSFER_LIST(stream, surface->smiles, surface->smile_count, sizeof(vs_smile *), SMILE_BYTES);
    for (size_t i = 0; i < surface->smile_count; i++)
        transfer_owned(stream, &surface->smiles[i], 0);
    vsi_slices *slices = &surface->slices;
    TRANSFER_LIST(stream, slices->items, slices->count, sizeof(vsi_slice), SLICE_BYTES);
    for (size_t i = 0; i < slices->count; i++)
        transfer_slice(stream, &slices->items[i]);
    transfer_notes(stream, &surface->notes);
    if (has_been_read(stream))
        check_surface(stream, surface);
}
