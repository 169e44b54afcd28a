/* Many texts on their way in from a host that can join them faster than it can measure each. */
#ifndef GS_BASE_PARTING_H
#define GS_BASE_PARTING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* cffi: begin */

/* Takes `count` texts with a NUL between each two, closes the gaps, and notes their sizes. It
 * fails, and spoils the bytes, if a text has a NUL of its own. */
bool gs_part_texts(char *bytes, size_t size, uint32_t count, uint32_t *sizes);

/* Where each text starts, and where the last one ends. */
void gs_offsets_of(const uint32_t *sizes, uint32_t count, int64_t *offsets);

/* cffi: end */

#endif
