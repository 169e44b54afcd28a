/* The layout that two values show. */
#ifndef GS_STYLE_LAYOUT_H
#define GS_STYLE_LAYOUT_H

#include "style/value.h"

enum { GH_MOST_LAYOUT_WORDS = 9 };

typedef struct {
    uint32_t shape, pattern; /* in the lexicon; the pattern is GS_NONE if there is none */
    bool padded, reorders;
} gh_layout;

/* The pattern that makes `after` from the words of `before`, if each has one place in it. */
gh_layout gh_layout_between(gs_relations *relations, uint32_t before, uint32_t after);

#endif
