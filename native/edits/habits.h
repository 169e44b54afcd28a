/* What the originals show to be usual in this column. It takes the place of a word list. */
#ifndef GS_EDITS_HABITS_H
#define GS_EDITS_HABITS_H

#include "edits/pairs.h"

typedef enum {
    GS_RARE,
    GS_HABIT,   /* many clusters show it, and none of its rivals much more often */
    GS_OUTVOTED /* a layout whose two shapes nearly always order their numbers otherwise */
} gs_standing;

typedef struct {
    gs_map clusters_with; /* by an edit's claim: how many clusters make it */
    gs_map strongest;     /* by what rival claims are about: the most clusters that one has */
} gs_habits;

void gs_habits_learn(gs_habits *habits, const gs_pairs *pairs, gs_relations *relations);
gs_standing gs_standing_of(const gs_habits *habits, const gs_lexicon *lexicon, const gs_edit *edit);

#endif
