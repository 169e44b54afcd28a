#include "words/placeholder.h"

static const char *const placeholders[] = {"na",  "nan", "nil",       "none", "null",
                                           "tba", "tbd", "undefined", "unk",  "unknown"};

enum { LONGEST_PLACEHOLDER = 9 };

bool gs_looks_like_placeholder(const gs_lexicon *lexicon, gs_reading reading) {
    if (reading.letters > LONGEST_PLACEHOLDER)
        return false;
    char letters[LONGEST_PLACEHOLDER];
    size_t size = 0;
    for (const gs_word *word = reading.words; word < reading.words + reading.count; word++) {
        gs_text plain = gs_lexicon_text(lexicon, word->plain);
        if (word->class == GS_SIGN)
            continue;
        if (size + plain.size > sizeof letters)
            return false;
        memcpy(letters + size, plain.bytes, plain.size);
        size += plain.size;
    }
    for (size_t i = 0; i < GS_LENGTH(placeholders); i++)
        if (gs_text_equal((gs_text){letters, size}, gs_text_of(placeholders[i])))
            return true;
    return false;
}
