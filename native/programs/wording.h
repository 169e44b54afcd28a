/* A rule in the paper's notation, and in plain words. Neither shows more than the rule does. */
#ifndef GS_PROGRAMS_WORDING_H
#define GS_PROGRAMS_WORDING_H

#include "programs/rule.h"

void gp_write_notation(gs_heap *heap, const gp_rule *rule, gs_buffer *notation);
void gp_write_description(gs_heap *heap, const gp_rule *rule, gs_buffer *description);

#endif
