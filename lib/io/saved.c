/* The envelope of saved bytes: signature, version, length and checksum. */
#include <volsmile/saved.h>

#include "core/error.h"
#include "core/memory.h"
#include "io/saved_layout.h"

#include <string.h>
#include <zlib.h>

/* As in PNG, the first and last byte show a transfer that treated the file as text. */
static const uint8_t SIGNATURE[8] = {0x89, 'V', 'S', 'M', 'I', 'L', 'E', '\n'};

enum {
    FORMAT_VERSION = 1,
    HEADER_BYTES = 24,
    CHECKSUM_BYTES = 4
};

typedef enum content {
    CONTENT_SMILE = 1,
    CONTENT_SURFACE = 2
} content;

static void transfer(vsi_stream *stream, content kind, void *object)
{
    if (kind == CONTENT_SMILE)
        vsi_transfer_smile(stream, object);
    else
        vsi_transfer_surface(stream, object);
}

static vs_status save(content kind, const void *object, size_t *size, uint8_t **bytes)
{
    vsi_stream measure = {.position = HEADER_BYTES};
    transfer(&measure, kind, (void *)object);
    VSI_TRY(measure.status);
    const size_t total = measure.position + CHECKSUM_BYTES;
    vsi_stream stream = {.target = vsi_allocate(total, 1), .position = sizeof SIGNATURE};
    if (stream.target == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    memcpy(stream.target, SIGNATURE, sizeof SIGNATURE);
    vsi_stream_integer(&stream, 4, FORMAT_VERSION);
    vsi_stream_integer(&stream, 4, kind);
    vsi_stream_integer(&stream, 8, total);
    transfer(&stream, kind, (void *)object);
    vsi_stream_integer(&stream, CHECKSUM_BYTES, crc32_z(0, stream.target, stream.position));
    *size = total;
    *bytes = stream.target;
    return VS_OK;
}

static vs_status open_envelope(content wanted, size_t size, const uint8_t *bytes,
                               vsi_stream *stream)
{
    VSI_REQUIRE_COUNT(size);
    VSI_REQUIRE(bytes != NULL || size == 0, "bytes is NULL");
    if (size > 0 &&
        memcmp(bytes, SIGNATURE, size < sizeof SIGNATURE ? size : sizeof SIGNATURE) != 0)
        return VSI_FAIL(VS_ERROR_FORMAT, "these bytes are not a saved smile or surface");
    if (size < HEADER_BYTES + CHECKSUM_BYTES)
        return VSI_FAIL(VS_ERROR_FORMAT, "the saved bytes are truncated: there are only %zu", size);
    *stream = (vsi_stream){.source = bytes, .size = size, .position = sizeof SIGNATURE};
    const unsigned version = (unsigned)vsi_stream_integer(stream, 4, 0);
    const uint64_t kind = vsi_stream_integer(stream, 4, 0);
    const unsigned long long total = vsi_stream_integer(stream, 8, 0);
    if (version != FORMAT_VERSION)
        return VSI_FAIL(VS_ERROR_FORMAT,
                        "the bytes were saved in format version %u, and this library reads up to "
                        "version %d",
                        version, FORMAT_VERSION);
    if (total != size)
        return VSI_FAIL(VS_ERROR_FORMAT, "the saved bytes are %s: there are %zu, not %llu",
                        total > size ? "truncated" : "followed by others", size, total);
    stream->size = size - CHECKSUM_BYTES;
    vsi_stream trailer = {.source = bytes, .size = size, .position = stream->size};
    if (vsi_stream_integer(&trailer, CHECKSUM_BYTES, 0) != crc32_z(0, bytes, stream->size))
        return VSI_FAIL(VS_ERROR_FORMAT, "the saved bytes are corrupt: the checksum is wrong");
    if (kind != wanted)
        return VSI_FAIL(VS_ERROR_FORMAT, "the saved bytes hold %s",
                        wanted == CONTENT_SMILE ? "no smile; load them as a surface"
                                                : "no surface; load them as a smile");
    return VS_OK;
}

static vs_status load(content kind, size_t size, const uint8_t *bytes, void *object)
{
    if (object == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    vsi_stream stream;
    VSI_TRY(open_envelope(kind, size, bytes, &stream));
    transfer(&stream, kind, object);
    vsi_stream_require(&stream, stream.position == stream.size, "bytes are left over");
    return stream.status;
}

vs_status vs_smile_save(const vs_smile *smile, size_t *size, uint8_t **bytes)
{
    VSI_RESET_OUTPUT(bytes, NULL);
    VSI_RESET_OUTPUT(size, 0);
    VSI_REQUIRE_POINTER(smile);
    return save(CONTENT_SMILE, smile, size, bytes);
}

vs_status vs_surface_save(const vs_surface *surface, size_t *size, uint8_t **bytes)
{
    VSI_RESET_OUTPUT(bytes, NULL);
    VSI_RESET_OUTPUT(size, 0);
    VSI_REQUIRE_POINTER(surface);
    return save(CONTENT_SURFACE, surface, size, bytes);
}

vs_status vs_smile_load(size_t size, const uint8_t *bytes, vs_smile **smile)
{
    VSI_RESET_OUTPUT(smile, NULL);
    vs_smile *loaded = vsi_allocate_zeroed(1, sizeof *loaded);
    const vs_status status = load(CONTENT_SMILE, size, bytes, loaded);
    if (status == VS_OK)
        *smile = loaded;
    else
        vs_smile_free(loaded);
    return status;
}

vs_status vs_surface_load(size_t size, const uint8_t *bytes, vs_surface **surface)
{
    VSI_RESET_OUTPUT(surface, NULL);
    *surface = vsi_allocate_zeroed(1, sizeof **surface);
    vs_status status = load(CONTENT_SURFACE, size, bytes, *surface);
    if (status == VS_OK)
        status = vsi_surface_allocate_verdicts(*surface, (*surface)->smile_count);
    return vsi_surface_deliver(status, surface);
}
