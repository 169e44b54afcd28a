#include "words/placeholder.h"

#include "base/unicode.h"

static const char *const SURE[] = {"n a",
                                   "#n a",
                                   "#na",
                                   "unknown",
                                   "undefined",
                                   "not available",
                                   "not known",
                                   "not provided",
                                   "not specified",
                                   "unspecified",
                                   "not applicable",
                                   "no data",
                                   "tbd",
                                   "to be determined",
                                   "<na>",
                                   "<null>",
                                   "<nil>"};
/* These are also a country, a surname, an answer or a village. */
static const char *const DOUBTFUL[] = {"na",  "nan", "nat", "none",    "null",  "nil",  "unk",
                                       "tba", "xx",  "xxx", "missing", "blank", "empty"};

static bool is_among(gs_text plain, const char *const *list, size_t count) {
    for (size_t i = 0; i < count && plain.size; i++)
        if (*plain.bytes == *list[i] && gs_text_equal(plain, gs_text_of(list[i])))
            return true;
    return false;
}

gs_placeholder gs_placeholder_by_name(gs_text plain) {
    enum { LONGEST_NAME = 20 };
    if (plain.size > LONGEST_NAME)
        return GS_REAL_VALUE;
    if (is_among(plain, SURE, GS_LENGTH(SURE)))
        return GS_SURELY_PLACEHOLDER;
    return is_among(plain, DOUBTFUL, GS_LENGTH(DOUBTFUL)) ? GS_MAY_BE_PLACEHOLDER : GS_REAL_VALUE;
}

/* It stops once there are more than `most` bytes. */
static gs_text letters_of(gs_placeholders *known, gs_text text, size_t most) {
    known->scratch.count = 0;
    for (size_t at = 0; at < text.size && known->scratch.count <= most;) {
        uint32_t point = gs_decode(text, &at);
        if (gs_is_letter(gs_class_of(point)) || gs_class_of(point) == GS_DIGIT)
            gs_put_plain(known->heap, &known->scratch, point);
    }
    return gs_buffer_text(&known->scratch);
}

static void add(gs_placeholders *known, gs_text text) {
    gs_text letters = letters_of(known, text, SIZE_MAX);
    known->longest = GS_MAX(known->longest, letters.size);
    gs_pool_add(known->heap, &known->letters, letters);
}

static void know_names(gs_placeholders *known) {
    if (known->longest)
        return;
    for (size_t i = 0; i < GS_LENGTH(SURE); i++)
        add(known, gs_text_of(SURE[i]));
    for (size_t i = 0; i < GS_LENGTH(DOUBTFUL); i++)
        add(known, gs_text_of(DOUBTFUL[i]));
}

void gs_placeholders_add(gs_placeholders *known, gs_text text) {
    know_names(known);
    add(known, text);
}

bool gs_is_placeholder(gs_placeholders *known, gs_text text) {
    know_names(known);
    gs_text letters = letters_of(known, text, known->longest);
    return letters.size && gs_pool_find(&known->letters, letters) != GS_NONE;
}

bool gs_is_one_placeholder(gs_placeholders *known, gs_text one, gs_text other) {
    bool is_first = gs_is_placeholder(known, one);
    return is_first != gs_is_placeholder(known, other) &&
           letters_of(known, is_first ? other : one, 0).size;
}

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
