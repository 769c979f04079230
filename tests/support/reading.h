/* Reading chains from text in tests. */
#ifndef TESTS_SUPPORT_READING_H
#define TESTS_SUPPORT_READING_H

#include "support/support.h"

#include "chain/chain.h"

/* Options from "name=value" pairs with spaces between them. */
vs_read_options *options_from(const char *settings);

/* A reader of one text. `name` stands for its file name, and may be NULL. */
vs_reader *reader_of(const char *name, const char *text, const char *settings);

/* The reader's next chain, which must exist. */
vs_chain *next_chain(vs_reader *reader);

/* The reader's only chain. Frees the reader. */
vs_chain *only_chain(vs_reader *reader);

vs_chain *chain_of(const char *text, const char *settings);

/* The reader fails, and its message holds `words`. Frees the reader. */
void assert_refused(vs_reader *reader, vs_status status, const char *words);

/* "SPX 2022-06-10T20:00:00Z | <expiry> c4000 1.5/1.6 p4000 =2.5 | ...", with a price only where
 * there is no ask. Valid until the next call. */
const char *describe(const vs_chain *chain);

/* The same for the only chain of a text. */
const char *describe_text(const char *name, const char *text, const char *settings);

bool chain_has_note(const vs_chain *chain, const char *words);

/* Valid until the next call. */
const char *instant_text(double instant);

#endif
