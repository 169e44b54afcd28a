/* Lets the host refuse memory to the kernel, before the system has to. */
#ifndef GS_BASE_ALLOWANCE_H
#define GS_BASE_ALLOWANCE_H

#include <stdbool.h>
#include <stddef.h>

/* cffi: begin */

/* From now on a heap asks `allows`, on its own thread, before each few megabytes that it grows.
 * A no has the effect of running out of memory. */
void gs_guard_memory(bool (*allows)(size_t size));

/* cffi: end */

#endif
