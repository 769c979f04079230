#include "support/reading.h"

#include "core/date.h"

vs_read_options *options_from(const char *settings)
{
    vs_read_options *options;
    ASSERT_OK(vs_read_options_create(&options));
    char text[256], *rest;
    vsi_format(text, sizeof text, "%s", settings != NULL ? settings : "");
    for (char *name = strtok_r(text, " ", &rest); name != NULL; name = strtok_r(NULL, " ", &rest)) {
        char *equals = name + strcspn(name, "=");
        *equals = '\0';
        ASSERT_OK(vs_read_options_set(options, name, equals + 1));
    }
    return options;
}

vs_reader *reader_of(const char *name, const char *text, const char *settings)
{
    vs_read_options *options = options_from(settings);
    vs_reader *reader;
    ASSERT_OK(vs_reader_create(options, &reader));
    vs_read_options_free(options);
    if (text != NULL)
        ASSERT_OK(vs_reader_add_bytes(reader, name, strlen(text), (const uint8_t *)text));
    return reader;
}

vs_chain *next_chain(vs_reader *reader)
{
    vs_chain *chain;
    ASSERT_OK(vs_reader_next(reader, &chain));
    ck_assert_ptr_nonnull(chain);
    return chain;
}

vs_chain *only_chain(vs_reader *reader)
{
    vs_chain *chain = next_chain(reader), *second;
    ASSERT_OK(vs_reader_next(reader, &second));
    ck_assert_msg(second == NULL, "a second chain: %s", describe(second));
    vs_reader_free(reader);
    return chain;
}

vs_chain *chain_of(const char *text, const char *settings)
{
    return only_chain(reader_of(NULL, text, settings));
}

void assert_refused(vs_reader *reader, vs_status status, const char *words)
{
    vs_chain *chain;
    for (int attempt = 0; attempt < 2; attempt++) {
        ASSERT_FAILS(vs_reader_next(reader, &chain), status, words);
        ck_assert_ptr_null(chain);
    }
    vs_reader_free(reader);
}

const char *instant_text(double instant)
{
    static char text[VSI_INSTANT_SIZE];
    vsi_format_instant(instant, text);
    return text;
}

const char *describe(const vs_chain *chain)
{
    static char text[1024];
    if (chain == NULL)
        return "";
    size_t at =
        vsi_format(text, sizeof text, "%s %s", chain->underlying, instant_text(chain->quote_time));
    for (const vsi_expiry *expiry = chain->expiries; expiry < chain->expiries + chain->expiry_count;
         expiry++) {
        at += isnan(expiry->instant)
                  ? vsi_format(text + at, sizeof text - at, " | %gy", expiry->time)
                  : vsi_format(text + at, sizeof text - at, " | %s", instant_text(expiry->instant));
        for (const vsi_quote *quote = expiry->quotes; quote < expiry->quotes + expiry->quote_count;
             quote++) {
            at += vsi_format(text + at, sizeof text - at, " %.1s%g",
                             expiry->quoted_in_vols ? "v" : vsi_kind_name(quote->kind),
                             quote->strike);
            at += isnan(quote->ask)
                      ? vsi_format(text + at, sizeof text - at, " =%g", quote->price)
                      : vsi_format(text + at, sizeof text - at, " %g/%g", quote->bid, quote->ask);
        }
    }
    return text;
}

const char *describe_text(const char *name, const char *text, const char *settings)
{
    vs_chain *chain = only_chain(reader_of(name, text, settings));
    const char *description = describe(chain);
    vs_chain_free(chain);
    return description;
}

bool chain_has_note(const vs_chain *chain, const char *words)
{
    for (size_t i = 0; i < vs_chain_note_count(chain); i++)
        if (strstr(vs_chain_note(chain, i), words) != NULL)
            return true;
    return false;
}
