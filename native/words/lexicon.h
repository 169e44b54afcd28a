/* Values read as words, with the spacing and punctuation between them as gaps. */
#ifndef GS_WORDS_LEXICON_H
#define GS_WORDS_LEXICON_H

#include "base/casing.h"
#include "base/pool.h"

/* A symbol or a sign is a word, since `C#` is not `C` and `-5` is not `5`. */
typedef enum { GS_LETTERS, GS_NUMBER, GS_SIGN } gs_word_class;

typedef enum { GS_UNESCAPED, GS_ENTITY, GS_MISREAD } gs_escape;

enum {
    GS_BRACKETED = 1 << 0,
    GS_SUBTITLE = 1 << 1,  /* after a colon or a free-standing dash */
    GS_ATTACHED = 1 << 2,  /* to the word before, by nothing, a hyphen or an apostrophe */
    GS_SUFFIX = 1 << 3,    /* letters attached to a number */
    GS_FRACTION = 1 << 4,  /* digits after what may be a decimal point */
    GS_IN_SERIES = 1 << 5, /* one of three or more numbers in a row */
    GS_PIECE = 1 << 6,     /* cut from the word before by an alignment */
    GS_IN_ADDRESS = 1 << 7 /* part of an e-mail address or a URL, where every character counts */
};

/* `plain`, `sense` and `gap` are ids among the lexicon's texts. */
typedef struct {
    uint32_t plain; /* in lower case, without accents */
    uint32_t sense; /* the same, but a number loses its leading zeros */
    uint32_t gap;   /* before the word */
    uint32_t start, end;
    uint16_t accents;  /* a hash of what `plain` lacks besides case and `one_case`; 0 for nothing */
    uint16_t one_case; /* a bit for each `İ`, `ı` or `ß`, whose other case is a plain letter */
    uint8_t marks;     /* its accents and strokes, those of `one_case` too */
    uint8_t loose_marks; /* those that are characters of their own, as after decomposing */
    uint8_t length;      /* of `plain` in code points, at most 255 */
    uint8_t initial;     /* a hash of the first of them */
    uint8_t class, casing, escape, flags;
} gs_word;

/* `words[count]` holds only the gap that ends the value. */
typedef struct {
    const gs_word *words;
    uint32_t count;
    uint32_t shape;   /* such as `9 a 9999` for `5 March 2020` */
    uint32_t letters; /* and digits: a measure of how much the value says */
} gs_reading;

/* Text 0 is empty, and 1 to 100 are the numbers 0 to 99. */
enum { GS_EMPTY_TEXT, GS_FIRST_NUMBER };

typedef struct {
    uint32_t first, count, shape, letters;
} gs_stored_reading;

/* How the column uses a word: in how many clusters, and in how many distinct values. */
typedef struct {
    uint32_t clusters, all, in_lower_case;
    uint32_t capitalized, in_capitals; /* in values of mixed case */
    uint32_t stray;                    /* the clusters in which only a few of the records have it */
    uint32_t last; /* the clusters in which it ends half of the records or more */
} gs_uses;

/* A word that the profile lacks counts as if the value at hand were the only one to have it. */
#define GS_UNSEEN_WORD ((gs_uses){.clusters = 1, .all = 1})

typedef struct {
    gs_heap *heap;
    gs_pool texts;
    GS_VEC(gs_word) words;
    GS_VEC(gs_stored_reading) readings; /* by value; `first` is GS_NONE until it is read */
    uint32_t ascii_texts[128];          /* the ids of one-character texts, or 0 */
    gs_buffer scratch;
    const gs_profile *profile; /* or NULL */
    GS_VEC(gs_uses) uses;      /* by text, as far as they have been looked up */
} gs_lexicon;

void gs_lexicon_open(gs_lexicon *lexicon, gs_heap *heap);
uint32_t gs_lexicon_intern(gs_lexicon *lexicon, gs_text text);

/* Does nothing for a value that was read before. It ends the life of earlier readings. */
void gs_lexicon_read(gs_lexicon *lexicon, uint32_t value, gs_text text);

gs_uses gs_uses_of(const gs_lexicon *lexicon, uint32_t text);

static inline gs_reading gs_lexicon_reading(const gs_lexicon *lexicon, uint32_t value) {
    gs_stored_reading stored = lexicon->readings.items[value];
    return (gs_reading){lexicon->words.items + stored.first, stored.count, stored.shape,
                        stored.letters};
}

static inline gs_text gs_lexicon_text(const gs_lexicon *lexicon, uint32_t id) {
    return gs_pool_text(&lexicon->texts, id);
}

/* Like `of`, `and` or `Jr`, and unlike `Jim`. */
bool gs_is_small_word(const gs_lexicon *lexicon, uint32_t text);

/* Like the `By` of `By Ann Lee`: many clusters have it, and nearly always in just a few records. */
bool gs_is_junk_word(gs_uses uses);

bool gs_is_roman_numeral(const gs_lexicon *lexicon, const gs_word *word);

/* Whether two words with the same `plain` differ in more than case: `Isik` does from `Işık` and
 * `DEMIR` from `DEMİR`, but not `IŞIK` from `Işık`, nor `DEMİR` from `Demir`. */
bool gs_marks_differ(const gs_word *a, const gs_word *b);

/* Whether there is white space in the gap before a word. */
bool gs_follows_space(const gs_lexicon *lexicon, const gs_word *word);

/* GS_CAPITALIZED stands for any mix of cases. */
gs_casing gs_casing_of(gs_reading reading);

/* Where a phrase ends if it starts at word `at`, or GS_NONE. A phrase is plain words and spaces. */
uint32_t gs_phrase_end(const gs_lexicon *lexicon, gs_reading reading, uint32_t at, gs_text phrase);

/* Equal but for case, accents and leading zeros, which do count in a fraction. */
static inline bool gs_same_word(const gs_word *a, const gs_word *b) {
    return a->sense == b->sense && (a->plain == b->plain || !((a->flags | b->flags) & GS_FRACTION));
}

#endif
