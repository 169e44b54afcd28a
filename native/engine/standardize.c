/* Cuts a column into parts, runs them on several threads, and puts their outcomes together. */
#include <stdlib.h>

#include "base/parallel.h"
#include "engine/part.h"

typedef struct {
    gs_heap heap;
    const gs_recipe *recipe;
    const gs_batch *batch;
    const gs_stop *stop;
    GS_VEC(gs_part) parts;
    uint32_t *part_of; /* by cluster */
    uint32_t *fates;   /* by record */
} job;

static void cut(job *self) {
    const gs_grouping *grouping = self->batch->grouping;
    self->part_of = GS_NEW(&self->heap, uint32_t, grouping->count);
    for (uint32_t first = 0, end = 0; first < grouping->count; first = end) {
        do
            self->part_of[end++] = self->parts.count;
        while (end < grouping->count &&
               grouping->starts[end] - grouping->starts[first] < self->batch->part_size);
        GS_PUSH(&self->heap, self->parts, (gs_part){.first = first, .end = end});
    }
}

static void run_part(void *context, gs_heap *heap, uint32_t worker, uint32_t index) {
    (void)worker;
    job *self = context;
    gs_part *part = &self->parts.items[index];
    part->status = gs_run_part(heap, self->recipe, self->batch, self->stop, part, self->fates);
}

static uint32_t part_of(const job *self, uint32_t record) {
    return self->part_of[self->batch->grouping->clusters[record]];
}

static gs_text value_of(const job *self, uint32_t record) {
    if (!self->fates[record])
        return gs_cell_at(self->batch->values, record);
    const gs_part *part = &self->parts.items[part_of(self, record)];
    gs_outcome outcome = part->outcomes.items[self->fates[record] - 1];
    return (gs_text){gs_buffer_text(&part->bytes).bytes + outcome.start, outcome.size};
}

static gs_status join_values(job *self, gs_standardized *out) {
    uint32_t count = self->batch->values->count;
    int32_t *offsets = GS_NEW(&self->heap, int32_t, (size_t)count + 1);
    size_t size = 0;
    for (uint32_t record = 0; record < count; record++) {
        if ((size += value_of(self, record).size) > INT32_MAX)
            return GS_BAD_INPUT;
        offsets[record + 1] = (int32_t)size;
    }
    char *bytes = gs_resize(&self->heap, NULL, size, 1);
    for (uint32_t record = 0; record < count; record++) {
        gs_text value = value_of(self, record);
        memcpy(bytes + offsets[record], value.bytes, value.size);
    }
    out->offsets = offsets;
    out->bytes = (gs_text){bytes, size};
    return GS_OK;
}

static void join_paths(job *self, gs_standardized *out) {
    gs_heap *heap = &self->heap;
    uint32_t *firsts = GS_NEW(heap, uint32_t, self->parts.count);
    gs_ids records = {0}, paths = {0}, steps = {0};
    for (uint32_t i = 0; i < self->parts.count; i++) {
        firsts[i] = steps.count;
        GS_EACH(uint32_t, step, self->parts.items[i].steps) {
            GS_PUSH(heap, steps, *step);
        }
    }
    for (uint32_t record = 0; record < self->batch->values->count; record++) {
        if (!self->fates[record])
            continue;
        uint32_t part = part_of(self, record);
        const gs_outcome *outcomes = self->parts.items[part].outcomes.items;
        GS_PUSH(heap, records, record);
        GS_PUSH(heap, paths, firsts[part] + outcomes[self->fates[record] - 1].path);
    }
    out->changed = records.count;
    out->records = records.items;
    out->paths = paths.items;
    out->steps = steps.items;
    out->step_count = steps.count;
}

static gs_status work(job *self, gs_standardized *out) {
    cut(self);
    self->fates = GS_NEW(&self->heap, uint32_t, self->batch->values->count);
    gs_parallel(&self->heap, self->batch->threads, self->parts.count, run_part, self);
    GS_EACH(gs_part, part, self->parts) {
        if (part->status != GS_OK)
            return part->status;
        out->words.all += part->words.all;
        out->words.unseen += part->words.unseen;
    }
    join_paths(self, out);
    return out->changed ? join_values(self, out) : GS_OK;
}

static gs_status work_or_fail(job *self, gs_standardized *out) {
    if (GS_OUT_OF_MEMORY(&self->heap))
        return GS_NO_MEMORY;
    return work(self, out);
}

gs_status gs_standardize(const gs_recipe *recipe, const gs_batch *batch, const gs_stop *stop,
                         gs_standardized *standardized) {
    job *self = malloc(sizeof *self);
    *standardized = (gs_standardized){.owner = self};
    if (!self)
        return GS_NO_MEMORY;
    *self = (job){.recipe = recipe, .batch = batch, .stop = stop};
    gs_heap_open(&self->heap);
    gs_status status = work_or_fail(self, standardized);
    if (status == GS_OK)
        return GS_OK;
    GS_EACH(gs_part, part, self->parts) {
        gs_column_close(part->column);
    }
    gs_standardized_release(standardized);
    return status;
}

void gs_standardized_release(gs_standardized *standardized) {
    job *self = standardized->owner;
    if (self)
        gs_heap_close(&self->heap);
    free(self);
    *standardized = (gs_standardized){0};
}
