/* How likely a cluster is to mix up several entities. */
#include "base/parallel.h"
#include "base/sort.h"
#include "base/unicode.h"
#include "golden/arithmetic.h"
#include "golden/dispute.h"
#include "golden/tuning.h"

enum { CLUSTERS_A_TASK = 1024 };

typedef struct {
    uint64_t stem;
    double share;
} weighted_stem;

typedef GS_VEC(weighted_stem) weighted_stems;

static int by_stem(const void *a, const void *b, const void *context) {
    (void)context;
    const weighted_stem *x = a, *y = b;
    return x->stem != y->stem ? GS_COMPARE(x->stem, y->stem) : GS_COMPARE(x->share, y->share);
}

static uint64_t stem_of(const gs_spellings *all, const gs_word *word) {
    gs_text text = gs_word_text(all, word);
    size_t end = word->class == GS_LETTERS ? 0 : text.size;
    for (int letters = 0; letters < STEM && end < text.size; letters++)
        gs_decode(text, &end);
    return gs_text_hash(gs_text_slice(text, 0, end));
}

/* Appends a value's distinct stems, as a vector of this length. A date or a number is one stem. */
static void add_stems(gs_heap *heap, weighted_stems *stems, const gs_spellings *all,
                      const gs_spelling *s, double length) {
    uint32_t first = stems->count, kept = first;
    gs_reading words = gs_words_of(all, s);
    for (uint32_t i = 0; i < words.count && !s->quantity->kind; i++)
        if (!i || words.words[i].class == GS_NUMBER || !(words.words[i].flags & GS_BRACKETED))
            GS_PUSH(heap, *stems, (weighted_stem){stem_of(all, &words.words[i]), 0});
    if (stems->count == first)
        GS_PUSH(heap, *stems, (weighted_stem){s->key, 0});
    gs_sort(heap, stems->items + first, stems->count - first, sizeof *stems->items, by_stem, NULL);
    for (uint32_t i = first; i < stems->count; i++)
        if (i == first || stems->items[i].stem != stems->items[kept - 1].stem)
            stems->items[kept++] = stems->items[i];
    stems->count = kept;
    for (uint32_t i = first; i < kept; i++)
        stems->items[i].share = length / sqrt(kept - first);
}

/* One less the mean cosine between two values drawn at random: 1 - 1/n for n unrelated ones.
 *
 * That mean is the squared length of the values' centroid, which takes linear time. A value is
 * drawn by the root of its count, so that one much repeated does not hide the rest. */
static double spread_of(gs_cluster_view *cluster, gs_dispute *d, weighted_stems *stems) {
    gs_pool_forms(cluster, d);
    double total = 0, squares = 0;
    stems->count = 0;
    GS_EACH(gs_value, value, d->values) {
        add_stems(cluster->heap, stems, d->spellings, value->spelling, sqrt(value->records));
        total += sqrt(value->records);
    }
    GS_SORT(cluster->heap, *stems, by_stem, NULL);
    for (uint32_t at = 0; at < stems->count;) {
        double sum = 0;
        for (uint64_t stem = stems->items[at].stem;
             at < stems->count && stems->items[at].stem == stem;)
            sum += stems->items[at++].share;
        squares += sum * sum;
    }
    double spread = 1 - squares / (total * total);
    return spread < 1e-9 ? 0 : spread;
}

typedef struct {
    const gs_golden *golden;
    const gs_clustered *records;
    gs_list columns;
    uint32_t threads;
    double *doubts;
    gs_membership all;
    uint32_t first;
} job;

static void doubt_some(gs_heap *heap, void *context) {
    const job *j = context;
    gs_cluster_view cluster = gs_no_cluster(heap, j->golden, j->records);
    weighted_stems stems = {0};
    for (uint32_t c = j->first; c < j->all.count && c - j->first < CLUSTERS_A_TASK; c++) {
        gs_enter_cluster(&cluster, gs_records_in(j->all, c));
        double sum = 0, filled = 0;
        for (uint32_t i = 0; i < j->columns.count; i++) {
            gs_dispute *d = gs_gather(&cluster, j->columns.items[i]);
            filled += d->filled > 0;
            sum += d->unanimous ? 0 : spread_of(&cluster, d, &stems);
        }
        j->doubts[c] = filled ? sum / filled : 0;
    }
}

static void run_task(void *context, gs_heap *heap, uint32_t worker, uint32_t index) {
    (void)worker;
    job own = *(const job *)context;
    own.first = index * CLUSTERS_A_TASK;
    if (!gs_with_scratch(doubt_some, &own))
        gs_heap_fail(heap);
}

static void doubt_all(gs_heap *heap, void *context) {
    job *j = context;
    j->all = gs_membership_of(heap, j->records);
    gs_parallel(heap, j->threads, j->all.count / CLUSTERS_A_TASK + 1, run_task, j);
}

gs_status gs_golden_doubts(const gs_golden *golden, const gs_clustered *records,
                           const uint32_t *columns, uint32_t column_count, uint32_t threads,
                           double *doubts) {
    if (!gs_is_clustered(records))
        return GS_BAD_INPUT;
    job j = {golden, records, {columns, column_count}, threads, .doubts = doubts};
    return gs_with_scratch(doubt_all, &j) ? GS_OK : GS_NO_MEMORY;
}
