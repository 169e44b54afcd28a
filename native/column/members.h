/* The packed form of a group's members, which docs/kernel.md sets out. */
#ifndef GS_COLUMN_MEMBERS_H
#define GS_COLUMN_MEMBERS_H

#include "base/codec.h"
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

enum { GS_ROW_BYTES = 20 };

static inline uint32_t gs_count_rows(gs_text rows) {
    return (uint32_t)(rows.size / GS_ROW_BYTES);
}

/* `needs` is the number of a need set as packed. False if the member lies outside the texts. */
static inline bool gs_read_row(gs_text rows, gs_text texts, uint32_t position, gs_member *member) {
    const char *row = rows.bytes + (size_t)position * GS_ROW_BYTES;
    uint32_t start = gs_load_u32(row + 8), middle = gs_load_u32(row + 12);
    uint32_t end = gs_load_u32(row + 16);
    if (start > middle || middle > end || end > texts.size)
        return false;
    *member = (gs_member){gs_load_u32(row), gs_text_slice(texts, start, middle),
                          gs_text_slice(texts, middle, end), gs_load_u32(row + 4)};
    return true;
}

static inline bool gs_bit(gs_text bitmap, uint32_t at) {
    return at / 8 < bitmap.size && (uint8_t)bitmap.bytes[at / 8] >> at % 8 & 1;
}

#endif
