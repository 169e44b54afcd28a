/* An alignment under way: the two values' words, their links, and the edits found so far. */
#ifndef GS_ALIGN_SIDES_H
#define GS_ALIGN_SIDES_H

#include "align/edit.h"
#include "words/lexicon.h"

enum {
    GS_PHRASE_WORDS = 3,
    GS_MOST_EDITS = 24,
    GS_MOST_OPEN_WORDS = 48 /* on a side, once a common start and end are set aside */
};

/* Which of the two values an edit points to. */
typedef enum { GS_TO_FIRST, GS_TO_SECOND, GS_TO_EITHER } gs_heading;

typedef enum { GS_PART_LETTERS = 1, GS_PART_SHORT_NUMBER, GS_PART_LONG_NUMBER } gs_part_word;

/* An edit whose phrases are still lists of words. Unused places hold GS_EMPTY_TEXT. */
typedef struct {
    uint8_t kind, context, heading, detail;
    uint32_t from[GS_PHRASE_WORDS], to[GS_PHRASE_WORDS];
    uint32_t order; /* for GS_PART, its form: a gs_part_word for each word, as decimal digits */
} gs_found_edit;

/* How a word stands to its partner. Abbreviations are linked by their kind of edit. */
enum { GS_UNLINKED = GS_KIND_COUNT, GS_EQUAL, GS_EXPLAINED };

typedef struct {
    gs_word word;
    uint32_t partner; /* on the other side, or GS_NONE */
    uint32_t link;
} gs_slot;

typedef struct {
    GS_VEC(gs_slot) slots;         /* `items[count]` holds the last gap */
    uint32_t open_start, open_end; /* the words outside are linked from the start */
    uint32_t shape;
    gs_casing casing;
} gs_side;

typedef struct {
    uint32_t first, second, link, cost;
} gs_possible_link;

typedef struct {
    gs_heap *heap;
    const gs_lexicon *lexicon;
    gs_side sides[2];
    GS_VEC(gs_possible_link) possible;
    gs_found_edit edits[GS_MOST_EDITS];
    uint32_t edit_count;
    bool hopeless; /* the values differ in too many ways */
    bool abridged; /* some values were too long to align */
} gs_aligner;

void gs_note_edit(gs_aligner *aligner, gs_found_edit edit);
void gs_link(gs_aligner *aligner, int side, uint32_t at, uint32_t partner, uint32_t link);
/* Whether the gap before a word has any of these characters. */
bool gs_follows_mark(const gs_aligner *aligner, int side, uint32_t at, const char *marks);
gs_context gs_context_at(const gs_side *side, uint32_t at);

static inline gs_text gs_plain_of(const gs_aligner *aligner, const gs_word *word) {
    return gs_lexicon_text(aligner->lexicon, word->plain);
}

#endif
