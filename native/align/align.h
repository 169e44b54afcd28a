/* Aligns the words of two values, and explains their difference as edits.
 *
 * An aligner only reads its lexicon, so each thread can have one.
 */
#ifndef GS_ALIGN_ALIGN_H
#define GS_ALIGN_ALIGN_H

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
    uint8_t kind, context, heading;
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

/* False if the values are too unlike for edits to explain. Else there is at least one edit. */
bool gs_align(gs_aligner *aligner, gs_reading first, gs_reading second);
void gs_aligner_release(gs_aligner *aligner);

/* The steps of gs_align, in order. */
void gs_cut_glued_words(gs_aligner *aligner, int side);
void gs_link_words(gs_aligner *aligner);
void gs_explain_leftovers(gs_aligner *aligner);
void gs_explain_order(gs_aligner *aligner);
void gs_explain_links(gs_aligner *aligner);

/* Whether a difference is GS_TELLING: that between a word and its longer partner on `side`, or
 * between the gaps before two slots. */
bool gs_words_tell_apart(const gs_aligner *aligner, int side, const gs_slot *poorer,
                         const gs_slot *better);
bool gs_gaps_tell_apart(const gs_aligner *aligner, uint32_t first, uint32_t second);

/* The same for marks that follow a number as its unit, and so move with it: `5"`. */
bool gs_unit_marks_differ(const gs_aligner *aligner, uint32_t first, uint32_t second);

void gs_note_edit(gs_aligner *aligner, gs_found_edit edit);
void gs_link(gs_aligner *aligner, int side, uint32_t at, uint32_t partner, uint32_t link);
/* Whether the gap before a word has any of these characters. */
bool gs_follows_mark(const gs_aligner *aligner, int side, uint32_t at, const char *marks);
gs_context gs_context_at(const gs_side *side, uint32_t at);

static inline gs_text gs_plain_of(const gs_aligner *aligner, const gs_word *word) {
    return gs_lexicon_text(aligner->lexicon, word->plain);
}

#endif
