/* A checkpoint: the kernel's version, the column's history, each search's work, and a checksum. */
#include "column/column.h"

gs_status gs_column_checkpoint(gs_column *column, gs_text *checkpoint) {
    GS_ENTER(column);
    gs_heap *heap = &column->heap;
    gs_buffer *bytes = &column->bytes;
    gs_table_refresh(&column->table);
    bytes->count = 0;
    gs_write_u32(heap, bytes, GS_KERNEL_VERSION);
    gs_write_u64(heap, bytes, column->history);
    gs_edits_save(column->edits, bytes);
    gs_programs_save(column->programs, bytes);
    gs_write_u64(heap, bytes, gs_text_hash(gs_buffer_text(bytes)));
    *checkpoint = gs_buffer_text(bytes);
    return GS_OK;
}

static const char *restore(gs_column *column, gs_text checkpoint) {
    static const char damaged[] = "the checkpoint is damaged";
    if (checkpoint.size < 8)
        return damaged;
    gs_reader reader = {gs_text_slice(checkpoint, 0, checkpoint.size - 8), false};
    if (gs_text_hash(reader.rest) != gs_load_u64(checkpoint.bytes + reader.rest.size))
        return damaged;
    if (gs_read_u32(&reader) != GS_KERNEL_VERSION)
        return "the checkpoint is from another version of the kernel";
    if (gs_read_u64(&reader) != column->history)
        return "the checkpoint follows other records or verdicts";
    gs_table_refresh(&column->table);
    return gs_edits_load(column->edits, &reader) && gs_programs_load(column->programs, &reader)
               ? NULL
               : damaged;
}

gs_status gs_column_restore(gs_column *column, gs_text checkpoint) {
    GS_ENTER(column);
    const char *cause = restore(column, checkpoint);
    return cause ? gs_refuse(column, GS_BAD_CHECKPOINT, cause) : GS_OK;
}
