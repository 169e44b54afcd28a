/* The factors by which a column converts its numbers, as between `36"` and `91.4`. */
#ifndef GS_ALIGN_RATIOS_H
#define GS_ALIGN_RATIOS_H

#include "profile/profile.h"
#include "quantity/quantity.h"

/* Two amounts of one cluster. */
typedef struct {
    const gs_number *small, *large;
} gs_amounts;

/* False if they are equal, not both above zero, or have the same unit. */
bool gs_pair_amounts(const gs_number *one, const gs_number *other, gs_amounts *amounts);

typedef GS_VEC(gs_amounts) gs_amount_pairs;

/* Fills the profile's table with the ratios that too many pairs show for it to be chance. */
void gs_fit_ratios(gs_heap *heap, const gs_amount_pairs *pairs, gs_profile *profile);

typedef struct {
    gs_text decimal;  /* above 1; empty if no ratio of the profile explains the amounts */
    bool other_units; /* the column does not show it between these very units */
} gs_ratio;

gs_ratio gs_find_ratio(const gs_profile *profile, gs_amounts amounts);

#endif
