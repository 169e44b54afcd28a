/* Two values as one number, date, time or duration, in whatever layout or unit. */
#ifndef GS_ALIGN_QUANTITIES_H
#define GS_ALIGN_QUANTITIES_H

#include "align/relations.h"

/* NULL if the value is none of them. */
const gs_quantity *gs_quantity_of(gs_relations *relations, uint32_t value);

typedef struct {
    gs_edit edit;
    uint32_t heading;
} gs_quantity_account;

bool gs_account_by_quantity(gs_relations *relations, const uint32_t values[2],
                            gs_quantity_account *found);

/* Fills the profile's table of ratios from the amounts that share a cluster. */
void gs_fit_amounts(gs_relations *relations);

#endif
