/* A group as a steward reads it. A *rewrite* is the members with one `before` and one `after`. */
#ifndef GS_COLUMN_REWRITES_H
#define GS_COLUMN_REWRITES_H

#include "goldsmith.h"

/* cffi: begin */

/* Those with the most members come first, and otherwise they keep the members' order. */
typedef struct {
    uint32_t count;
    uint32_t *positions; /* of the members, rewrite by rewrite */
    uint32_t *starts;    /* in those, of each rewrite and of the end */
    char *lines;         /* each `before` and `after` as a line, with spaces for its line breaks */
    size_t lines_size;
} gs_rewrites;

/* Of packed members. `lines` has room for their texts and two bytes more for each, and `starts` for
 * one more than there are members. GS_BAD_INPUT if a member lies outside the texts. */
gs_status gs_list_rewrites(gs_text rows, gs_text texts, gs_rewrites *rewrites);

/* What a rewrite does, the most alarming first. */
typedef enum {
    GS_CHANGES_NUMBER,
    GS_REPLACES_WHOLE,
    GS_CHANGES_FIRST_LETTER,
    GS_CHANGES_SHORT_WORD,
    GS_CHANGES_FIRST_WORD,
    GS_CHANGES_SEVERAL_WORDS,
    GS_SHORTENS,
    GS_LENGTHENS,
    GS_CHANGES_OTHER_WORDS, /* than most of the members do */
    GS_CHANGES_LETTERS
} gs_rewrite_trait;

/* Sets a bit for each trait of each rewrite. `words` are the rewrites' lines, in one case and
 * without punctuation. */
gs_status gs_find_rewrite_traits(const gs_rewrites *rewrites, gs_text words, uint16_t *traits);

/* cffi: end */

#endif
