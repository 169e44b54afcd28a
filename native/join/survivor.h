/* The value that two variants become. It is one of them, in which words may be replaced one for one
 * by their partners in the other: `Annals of epidemiology` and `Ann. Epidemiol.` give `Annals of
 * Epidemiology`. No word or mark is inserted or moved, so two values that each have words which the
 * other lacks are not joined. Only the strategy `programs` rewrites without these restrictions.
 *
 * A difference of form, such as case, accents, abbreviation or layout, goes one way in the whole
 * column. A difference of content, which is a typo or words that one value lacks, is decided in
 * each cluster by judge.h. The winner must be twice as likely as the loser, or 1.5 times for a
 * typo, or 5 times if three records have the loser. In a closer call the fuller value may be
 * kept, and otherwise the pair is left out (compare.c).
 *
 * - A longer word is the full form of a shorter one, unless the shorter is far more frequent:
 *   `Municipal` never becomes `Municipalcipal`.
 * - `Portland OR` loses its `OR` only if more records say `Portland`. A frequent note, such as
 *   `(Editor)`, needs no such majority.
 * - Fixing a typo never removes an accent, and reversing the fix does not copy the typo to other
 *   records. */
#ifndef GS_JOIN_SURVIVOR_H
#define GS_JOIN_SURVIVOR_H

#include "join/compare.h"

/* The first, if nothing speaks for the second. Its value is GS_NONE if the judge is unsure, or if
 * either result would lose something that the other says. */
gs_variant gs_survivor_of(gs_comparer *comparer, uint32_t cluster, gs_variant first,
                          gs_variant second, const gs_consent *consent);

#endif
