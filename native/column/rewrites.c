#include "column/rewrites.h"

#include "base/sort.h"
#include "column/members.h"

typedef struct {
    uint32_t first, size; /* of its members */
    uint32_t id;
} rewrite;

static int largest_first(const void *a, const void *b, const void *context) {
    (void)context;
    return GS_COMPARE(((const rewrite *)b)->size, ((const rewrite *)a)->size);
}

static void add_line(gs_rewrites *rewrites, gs_text text) {
    char *line = rewrites->lines + rewrites->lines_size;
    for (size_t at = 0; at < text.size; at++)
        line[at] = text.bytes[at] == '\n' ? ' ' : text.bytes[at];
    line[text.size] = '\n';
    rewrites->lines_size += text.size + 1;
}

static gs_status list(gs_heap *heap, gs_text rows, gs_text texts, gs_rewrites *rewrites) {
    if (GS_OUT_OF_MEMORY(heap))
        return GS_NO_MEMORY;
    uint32_t count = gs_count_rows(rows), *ids = GS_NEW(heap, uint32_t, count);
    GS_VEC(rewrite) found = {0};
    gs_pool pairs = {0};
    gs_buffer pair = {0};
    gs_member member;
    for (uint32_t position = 0; position < count; position++) {
        if (!gs_read_row(rows, texts, position, &member))
            return GS_BAD_INPUT;
        pair.count = 0;
        gs_write_text(heap, &pair, member.before);
        gs_put_text(heap, &pair, member.after);
        if ((ids[position] = gs_pool_add(heap, &pairs, gs_buffer_text(&pair))) == found.count)
            GS_PUSH(heap, found, (rewrite){position, 0, found.count});
        found.items[ids[position]].size++;
    }
    GS_SORT(heap, found, largest_first, NULL);
    uint32_t *next = GS_NEW(heap, uint32_t, found.count); /* by id: a place in `positions` */
    size_t room = texts.size + 2 * (size_t)count;
    rewrites->lines_size = rewrites->count = rewrites->starts[0] = 0;
    GS_EACH(const rewrite, each, found) {
        next[each->id] = rewrites->starts[rewrites->count];
        rewrites->starts[++rewrites->count] = next[each->id] + each->size;
        gs_read_row(rows, texts, each->first, &member);
        if (rewrites->lines_size + member.before.size + member.after.size + 2 > room)
            return GS_BAD_INPUT; /* members overlap */
        add_line(rewrites, member.before);
        add_line(rewrites, member.after);
    }
    for (uint32_t position = 0; position < count; position++)
        rewrites->positions[next[ids[position]]++] = position;
    return GS_OK;
}

gs_status gs_list_rewrites(gs_text rows, gs_text texts, gs_rewrites *rewrites) {
    gs_heap heap;
    gs_heap_open(&heap);
    gs_status status = list(&heap, rows, texts, rewrites);
    gs_heap_close(&heap);
    return status;
}
