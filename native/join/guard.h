/* Keeps apart values that only a lossy spelling connects: `John Smith`, `J. Smith`, `Jane Smith`.
 *
 * This holds for edits and programs alike. `Lancet` may join `Lancet: Oncology` or
 * `Lancet: Neurology`, but never both. Beside `5 mg` and `5 ml`, a bare `5` takes a unit only if
 * that unit has twice as many records as the other.
 */
#ifndef GS_JOIN_GUARD_H
#define GS_JOIN_GUARD_H

#include "table/table.h"

typedef struct gs_guard gs_guard;

/* Whether `before` may become `after` in this cluster: gs_table_permits, no bridging, and no slip
 * is spread. The answer holds while the cluster's version does. It may align values, which takes
 * microseconds, so ask as late as possible, and from one thread. A group with one allowed change
 * has a member. */
bool gs_guard_allows(gs_guard *guard, uint32_t cluster, uint32_t before, uint32_t after);

#endif
