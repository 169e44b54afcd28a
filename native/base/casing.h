/* Letter case, by Unicode's full mappings. */
#ifndef GS_BASE_CASING_H
#define GS_BASE_CASING_H

#include "base/text.h"

typedef enum { GS_UNCASED, GS_LOWERCASE, GS_CAPITALIZED, GS_CAPITALS } gs_casing;

/* Turkish and Azerbaijani pair `I` with `ı`, and `İ` with `i`. */
typedef enum { GS_LATIN_I, GS_TURKISH_I, GS_UNKNOWN_I } gs_pairing;

/* By the value's own letters: `ÇELİK` and `DOĞAN` are Turkish, and `ŞERBAN` may be Romanian. */
gs_pairing gs_pairing_of(gs_text value);

/* Whether recasing the word would be a guess: `IŞIK` is `Işık`, but `MIHAI ŞERBAN` has no `ı`. */
bool gs_case_is_a_guess(gs_text word, gs_casing casing, gs_pairing pairing);

/* Appends a word in that case: `Straße` as `STRASSE`, `ΟΔΟΣ` as `Οδος`, `ǄEP` as `ǅep`. */
void gs_put_cased(gs_heap *heap, gs_buffer *buffer, gs_text word, gs_casing casing,
                  gs_pairing pairing);

#endif
