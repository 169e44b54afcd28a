/* Made-up records, whose clusters hold the kinds of variant that the kernel looks for. */
#ifndef GS_TESTS_SAMPLE_H
#define GS_TESTS_SAMPLE_H

#include "tests/harness.h"

typedef struct {
    uint32_t count, cluster_count;
    uint32_t *clusters;
    gs_text *values;
} sample;

sample make_sample(dice *luck, uint32_t cluster_count);

/* Gives the first cluster very many values, and the second very long ones. Once at most. */
void add_extremes(dice *luck, sample *made);

gs_records records_of(const sample *made);

#endif
