/* Turns the changes that a question proposes into members, whose results equal their previews. */
#ifndef GS_JOIN_SETTLE_H
#define GS_JOIN_SETTLE_H

#include "join/bridges.h"

/* Chains and cycles collapse onto one survivor, and what the guard refuses is left out. Afterwards
 * no value of a cluster is a `before` twice, or both a `before` and an `after`, and `needs` also
 * names the verdicts that made those values. The members of a cluster stand together.
 *
 * With a consent, the changes have no direction, and the evidence chooses or makes the survivor. */
void gs_settle(gs_guard *guard, gs_changes *changes, const gs_consent *consent);

#endif
