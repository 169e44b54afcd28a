/* Where the leading values use each word, and which words the clusters show to stand for others. */
#ifndef GS_STYLE_USES_H
#define GS_STYLE_USES_H

#include "style/survey.h"

typedef struct {
    uint32_t next; /* the word's next use, or GS_NONE */
    uint32_t place;
    uint32_t beside[2]; /* plain words, or GS_EMPTY_TEXT for anything else */
} gh_use;

typedef struct {
    uint32_t total, first_use;
    uint32_t disputed; /* the clusters of several originals that have it */
    uint32_t last_cluster;
    uint32_t first_swap; /* of those that start from it, or GS_NONE */
    uint8_t letters;
} gh_word;

/* One word for a phrase, or for nothing. Each count is of clusters. */
typedef struct {
    uint32_t from, to;
    uint32_t brief; /* the one that abbreviates the other, or GS_NONE */
    uint32_t applied, open;
    uint32_t entangled; /* it came with words left out: `J Bot` and `Journal of Botany` */
    uint32_t by_place[GH_PLACE_COUNT];
    uint32_t last_cluster, next;
} gh_swap;

typedef struct {
    gs_heap *heap;
    GS_VEC(gh_word) words; /* by text in the lexicon */
    GS_VEC(gh_use) uses;
    GS_VEC(gh_swap) swaps;
    uint32_t by_place[GH_PLACE_COUNT];
    uint32_t other_letters[GH_PLACE_COUNT]; /* uses of lone letters that stand for no word */
} gh_uses;

void gh_count_uses(gh_survey *survey, gh_uses *uses);
void gh_uses_release(gh_uses *uses);

/* The pointer lasts until the next call. */
gh_word *gh_word_in(gh_uses *uses, uint32_t text);
/* NULL if no cluster shows it. */
const gh_swap *gh_swap_in(gh_uses *uses, uint32_t from, uint32_t to);
void gh_count_places(gh_uses *uses, uint32_t word, uint32_t counts[GH_PLACE_COUNT]);

static inline uint32_t gh_support(const gh_swap *swap) {
    return swap ? swap->applied + swap->open : 0;
}

/* A full form for each word that looks like a short one, by the places that the two share. Appends
 * swaps that no cluster need show, each toward the commoner word. */
typedef GS_VEC(gh_swap) gh_swaps;
void gh_guess_swaps(gh_survey *survey, const gh_spellings *spellings, gh_uses *uses,
                    gh_swaps *guesses);

#endif
