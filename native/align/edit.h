/* An edit: one kind of change between two values, made to particular words in a particular place.
 *
 * It points from the poorer spelling to the one that is suggested: `from` is `St`, `to` is
 * `Street`.
 */
#ifndef GS_ALIGN_EDIT_H
#define GS_ALIGN_EDIT_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    /* The same words, written otherwise. */
    GS_CASE,
    GS_PUNCTUATE,
    GS_ACCENTS,
    GS_RUN_TOGETHER,
    GS_SEPARATORS,
    GS_ZEROS,
    GS_ROTATE,
    GS_REORDER,
    GS_LAYOUT,
    /* Lossy: `from` says less than `to`. */
    GS_JOINED_DIGITS,
    GS_CLIP,
    GS_INITIAL,
    GS_CONTRACT,
    GS_ACRONYM,
    GS_LEADING_DIGITS,
    GS_LONE_LETTER,
    GS_NUMBER_SUFFIX,
    GS_ASIDE,
    GS_TAIL,
    GS_PART,
    GS_DROP,
    /* Each side says something that the other does not. */
    GS_MISSPELLING,
    GS_NUMBER_WORD,
    GS_OTHER_ASIDE,
    GS_SWAP,
    /* No edit has this kind. Its question is about pairs that need nothing new. */
    GS_FOLLOW_UP,
    GS_KIND_COUNT
} gs_kind;

static inline bool gs_is_cosmetic(uint32_t kind) {
    return kind < GS_JOINED_DIGITS;
}
static inline bool gs_is_swap(uint32_t kind) {
    return kind >= GS_MISSPELLING;
}
static inline bool gs_is_lossy(uint32_t kind) {
    return !gs_is_cosmetic(kind) && !gs_is_swap(kind);
}
static inline bool gs_omits(uint32_t kind) {
    return (kind >= GS_LONE_LETTER && kind <= GS_DROP && kind != GS_NUMBER_SUFFIX) ||
           kind == GS_OTHER_ASIDE;
}
static inline bool gs_abbreviates(uint32_t kind) {
    return kind >= GS_CLIP && kind <= GS_CONTRACT;
}

typedef enum {
    GS_ANYWHERE,
    GS_USUAL, /* only in questions: the edits that the column shows again and again */
    GS_AT_START,
    GS_INSIDE,
    GS_AT_END,
    GS_AFTER_NUMBER,
    GS_AT_COMMA,
    GS_WITHOUT_COMMA,
    GS_ALL_CAPITALS,
    GS_FIRST_LETTER,
    GS_SLIGHTLY,
    GS_GREATLY,
    GS_WHOLE_WORDS,
    GS_WITH_INITIALS,
    GS_MARKS,
    GS_ENTITIES,
    /* Delicate: no general question takes these in. */
    GS_DECIMAL,
    GS_TWO_NUMBERS,
    GS_WITH_DIGITS,
    GS_ALONE,
    GS_MISENCODED,
    GS_FAR_RARER,
    GS_TELLING, /* a small difference of a sort that often tells two things apart */
    GS_CONTEXT_COUNT
} gs_context;

/* The orders of a GS_LAYOUT that do not move any number, and that repeated numbers leave open. */
enum { GS_SAME_ORDER = 1, GS_UNKNOWN_ORDER = 2 };

/* A question has the same form, with GS_ANYWHERE and empty texts for what it leaves open. */
typedef struct {
    uint32_t kind, context;
    uint32_t from, to; /* texts in the lexicon: words, gaps or shapes */
    uint32_t order;    /* for GS_LAYOUT: 312 if `to` has the third number of `from` first */
} gs_edit;

#endif
