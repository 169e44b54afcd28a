/* Other accounts of two values' difference than the one that their words give.
 *
 * `36"` and `91.4` swap two numbers, word by word, and are also one length in two units. Each
 * account is a set of edits, and any one that is accepted as a whole makes the values variants. So
 * a new sort of account never changes what an older rule recognizes.
 */
#ifndef GS_ALIGN_ACCOUNTS_H
#define GS_ALIGN_ACCOUNTS_H

#include "align/relations.h"

enum { GS_MOST_ACCOUNTS = 5 };

typedef struct {
    uint32_t sets[GS_MOST_ACCOUNTS];
    uint32_t count;
} gs_accounts;

/* The headings take the values in the order given. `by_words` is their gs_relate. */
gs_accounts gs_other_accounts(gs_relations *relations, uint32_t first, uint32_t second,
                              gs_relation by_words);

/* The value decoded again or without its remark, and the edit that does so. */
gs_repair gs_repair_of(gs_relations *relations, uint32_t value);

/* Fills the profile's tables of ratios and of heads. */
void gs_fit_accounts(gs_relations *relations);

#endif
