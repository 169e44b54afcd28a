/* Aligns the words of two values, and explains their difference as edits.
 *
 * An aligner is all zeroes but for its heap and its lexicon, which must have a profile. It only
 * reads that lexicon, so each thread can have one.
 */
#ifndef GS_ALIGN_ALIGN_H
#define GS_ALIGN_ALIGN_H

#include "align/sides.h"

/* False if the values are too unlike for edits to explain. Else `edits` has at least one, and
 * `sides` has each word's partner, until the next call. */
bool gs_align(gs_aligner *aligner, gs_reading first, gs_reading second);
void gs_aligner_release(gs_aligner *aligner);

#endif
