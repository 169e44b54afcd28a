/* Where words begin and end, and when one shortens another. The lexicon, the programs' terms and
 * the marks on a preview all go by this. */
#ifndef GS_WORDS_BREAKS_H
#define GS_WORDS_BREAKS_H

#include "base/unicode.h"

/* Whether a character goes on with a word whose last, marks aside, was of class `last`. Digits and
 * letters make separate words, and a capital after a small letter starts one: `SutterHerb`. */
static inline bool gs_word_goes_on(gs_class last, gs_class next) {
    if (last == GS_DIGIT)
        return next == GS_DIGIT;
    return next == GS_MARK ||
           (gs_is_letter(last) && gs_is_letter(next) && !(last == GS_LOWER && next == GS_UPPER));
}

typedef struct {
    uint32_t start, end; /* in bytes */
} gs_span;

/* The next word of letters or digits from `word->end` on, in text that is taken as it stands. */
bool gs_next_word(gs_text text, gs_span *word);

typedef enum {
    GS_NO_SHORTENING,
    GS_KEEPS_START,     /* `Ave`, and the word itself */
    GS_KEEPS_BOTH_ENDS, /* `Rd`, `Dept` */
    GS_KEEPS_SOME       /* the first letter and others, in order: `Blvd` */
} gs_shortening;

/* How `brief` is made from the letters of `full`, in any case. */
gs_shortening gs_shortening_of(gs_text full, gs_text brief);

#endif
