/* The aligner by itself, with no column behind it. */
#ifndef GS_ALIGN_EXPLAIN_H
#define GS_ALIGN_EXPLAIN_H

#include "goldsmith.h"

/* cffi: begin */

/* Writes the edits between two values' words, a line each: the kind's name, the value that it
 * points to (0, 1, or 2 for either), and its two texts in quotes. No word is common or rare. `size`
 * is the room on the way in, and the size of the whole answer on the way out: 0 for values too
 * unlike. */
gs_status gs_explain(gs_text first, gs_text second, char *lines, size_t *size);

/* cffi: end */

#endif
