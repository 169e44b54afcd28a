/* One column's distinct texts, each read once as words and as a quantity. */
#ifndef GS_GOLDEN_SPELLING_H
#define GS_GOLDEN_SPELLING_H

#include "golden/profile.h"
#include "words/placeholder.h"

enum { GS_LONGEST_CORE = 64 }; /* words; a longer value is prose, and stands on its own votes */

typedef struct {
    uint32_t id, form; /* the second in the latest cluster to have it */
    gs_text text;
    gs_text plain; /* in lower case, without accents, and with one space for each gap */
    gs_text shape;
    uint64_t key;     /* equal where the words are, and the marks that tell values apart */
    uint64_t bag;     /* the same for any order of words that leaves the numbers in theirs */
    uint64_t numbers; /* the same for its digits alone */
    /* Its distinct words, less fillers and asides in brackets. `extras` counts what is left out. */
    uint32_t core_start, core_count, extras;
    uint64_t core_key;
    uint32_t letters, digits, accents;
    uint64_t characters;  /* a bit for each of those in `plain`, by its low bits */
    uint64_t *runs;       /* the same for runs of them, once asked for */
    uint8_t damage;       /* from 1 for stray spaces; more for entities and text decoded wrongly */
    uint8_t casing;       /* a gs_casing */
    uint8_t placeholder;  /* a gs_placeholder, by its name */
    bool is_learned_void; /* the column shows it to be a placeholder */
    bool may_be_garbled, has_comma, has_remark, is_category;
    double likelihood, familiarity; /* 0 until they are asked for */
    const gs_quantity *quantity;    /* never NULL. Most texts have none, and share that */
} gs_spelling;

/* By a word's id in the lexicon: its part of `gs_likelihood`, or 0 until that is asked for. */
typedef GS_VEC(double) gs_word_fits;

typedef struct {
    gs_heap *heap;
    const gs_plan *plan;
    uint32_t column;
    const gs_column_habits *habits;
    gs_lexicon lexicon; /* opened when first needed */
    gs_pool texts, derived;
    GS_VEC(gs_spelling *) spellings;
    gs_spelling *spare; /* the rest of a block, so that spellings never move */
    gs_quantity *spare_quantities;
    uint32_t spare_count, spare_quantity_count;
    GS_VEC(gs_word) cores; /* those that are less than all the words */
    gs_buffer scratch;
    gs_word_fits *fits;
} gs_spellings;

gs_spellings gs_no_spellings(gs_heap *heap, const gs_golden *golden, uint32_t column);

/* It lasts as long as the heap. */
gs_spelling *gs_spelling_of(gs_spellings *all, gs_text text);

/* Brings those read so far up to date with the categories, fillers and placeholders now known. */
void gs_reconsider(gs_spellings *all);

/* All of its words. They last until the next spelling is read. */
gs_reading gs_words_of(const gs_spellings *all, const gs_spelling *spelling);

static inline const gs_word *gs_core_of(const gs_spellings *all, const gs_spelling *spelling) {
    return (spelling->extras ? all->cores.items : all->lexicon.words.items) + spelling->core_start;
}

static inline gs_text gs_word_text(const gs_spellings *all, const gs_word *word) {
    return gs_lexicon_text(&all->lexicon, word->plain);
}

/* sifting.c: by its name, unless the plan or the kind of column says otherwise. */
gs_placeholder gs_placeholder_kind(const gs_spellings *all, gs_text text);

/* likelihood.c */

/* Counts the runs of letters in a word, for `gs_likelihood`. */
void gs_count_letters(gs_heap *heap, gs_counter *counts, gs_text word, uint32_t cluster);
/* How well a spelling fits its column, as logarithms. The first is of its words, letters and shape,
 * to compare with a near spelling. The second is of its shape and average word, for any other. */
double gs_likelihood(const gs_spellings *all, gs_spelling *spelling);
double gs_familiarity(const gs_spellings *all, gs_spelling *spelling);
/* From 0 to 1: the share of their runs of characters that two spellings have in common. */
double gs_likeness(const gs_spellings *all, gs_spelling *a, gs_spelling *b);

#endif
