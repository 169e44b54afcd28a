/* The packed form of a group's members, which docs/kernel.md sets out. */
#ifndef GS_COLUMN_MEMBERS_H
#define GS_COLUMN_MEMBERS_H

#include "table/table.h"

typedef struct {
    uint32_t cluster;
    gs_text before, after;
    uint32_t needs; /* a list in the table's `need_sets` */
} gs_member;

typedef GS_VEC(gs_member) gs_members;

/* Puts the changes in sample order, which depends on their clusters' values alone, and packs them.
 */
void gs_members_pack(gs_table *table, gs_changes *changes, gs_buffer *packed);

/* The members point into `packed`. Returns why it cannot be read, or NULL. */
const char *gs_members_unpack(gs_table *table, gs_text packed, gs_members *members);

static inline bool gs_bit(gs_text bitmap, uint32_t at) {
    return at / 8 < bitmap.size && (uint8_t)bitmap.bytes[at / 8] >> at % 8 & 1;
}

#endif
