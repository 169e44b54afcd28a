/* Reads members that the kernel packed, as docs/kernel.md sets out. */
#ifndef GS_TESTS_PACKED_H
#define GS_TESTS_PACKED_H

#include "tests/harness.h"

typedef struct {
    uint32_t cluster;
    gs_text before, after;
} member;

uint32_t member_count(gs_text packed);
member member_at(gs_text packed, uint32_t position);
bool member_needs(gs_text packed, uint32_t position, uint32_t verdict);

/* A bitmap of every member, in scratch memory. */
gs_text all_members(gs_text packed);
bool has_member(gs_text bitmap, uint32_t position);
/* The bitmap must be in scratch memory. */
void drop_member(gs_text bitmap, uint32_t position);

#endif
