#include "join/judge.h"

#include "golden/dispute.h"

static const gs_plan PLAN = {
    .column_count = 1,
    .chain_count = 1,
    .names = &(const gs_text){"", 0},
    .chains = &(const gs_chain){1, 1, &(const uint32_t){0},
                                &(const gs_survivorship_rule){.kind = GS_TRUTH_DISCOVERY}}};

static const gs_judgement UNKNOWN = {.sense = GS_NONE};

/* Texts on their way to being read as cells. */
typedef struct {
    GS_VEC(int64_t) offsets;
    gs_buffer bytes;
} texts;

struct gs_judge {
    gs_table *table;
    const gs_golden *golden;
    gs_golden *fitted;
    gs_membership membership;
    uint32_t *clusters, *sources; /* by record */
    gs_pool source_names;
    gs_judgement *judgements; /* beside the table's `held` */
    uint32_t *versions;       /* by cluster: the one that was weighed */

    /* The records at hand. */
    texts values, voices;
    gs_cells column;
    gs_clustered records;
    gs_ids members;
    gs_cluster_view view;
};

gs_judge *gs_judge_new(gs_table *table, const gs_records *records, const gs_golden *golden) {
    gs_heap *heap = table->heap;
    gs_judge *judge = GS_NEW(heap, gs_judge, 1);
    *judge = (gs_judge){table,
                        golden,
                        .clusters = GS_NEW(heap, uint32_t, records->count),
                        .sources = GS_NEW(heap, uint32_t, records->count),
                        .judgements = GS_NEW(heap, gs_judgement, table->original_count),
                        .versions = GS_NEW(heap, uint32_t, table->cluster_count)};
    for (uint32_t i = 0; i < records->count; i++) {
        judge->clusters[i] = records->clusters[i];
        judge->sources[i] =
            gs_pool_add(heap, &judge->source_names, gs_cell_at(&records->sources, i));
    }
    judge->membership = gs_membership_of(
        heap, &(gs_clustered){records->count, table->cluster_count, .clusters = judge->clusters});
    return judge;
}

void gs_judge_close(gs_judge *judge) {
    if (judge)
        gs_golden_close(judge->fitted);
}

static gs_cells add_text(gs_heap *heap, texts *all, gs_text text) {
    if (!all->offsets.count)
        GS_PUSH(heap, all->offsets, 0);
    gs_put_text(heap, &all->bytes, text);
    GS_PUSH(heap, all->offsets, all->bytes.count);
    return (gs_cells){all->offsets.count - 1, .bytes = all->bytes.items,
                      .long_offsets = all->offsets.items};
}

static void begin_records(gs_judge *judge) {
    judge->values.offsets.count = judge->values.bytes.count = 0;
    judge->voices.offsets.count = judge->voices.bytes.count = 0;
    judge->records =
        (gs_clustered){0, judge->table->cluster_count, judge->clusters, .columns = &judge->column};
}

/* `value` is GS_NONE for a blank. */
static void add_record(gs_judge *judge, uint32_t record, uint32_t value) {
    gs_heap *heap = judge->table->heap;
    judge->column = add_text(heap, &judge->values,
                             value == GS_NONE ? GS_TEXT("") : gs_table_text(judge->table, value));
    judge->records.sources =
        add_text(heap, &judge->voices, gs_pool_text(&judge->source_names, judge->sources[record]));
    judge->records.record_count++;
}

static const gs_original *original_of(const gs_table *table, uint32_t record) {
    static const gs_original blank = {.value = GS_NONE, .current = GS_NONE};
    uint32_t at = table->record_originals[record];
    return at == GS_NONE ? &blank : &table->originals[at];
}

typedef struct {
    gs_judge *judge;
    const gs_stop *stop;
    gs_status status;
} fitting;

/* It reads only the records at hand, and takes nothing from the table's heap. */
static void fit(void *context) {
    fitting *f = context;
    f->status = gs_golden_fit(&PLAN, &f->judge->records, 1, f->stop, &f->judge->fitted);
}

bool gs_judge_prepare(gs_judge *judge, const gs_stop *stop, const gs_errand *meanwhile) {
    gs_table *table = judge->table;
    if (judge->golden)
        return true;
    begin_records(judge);
    for (uint32_t record = 0; record < table->record_count; record++)
        add_record(judge, record, original_of(table, record)->value);
    fitting f = {judge, stop, GS_OK};
    if (meanwhile)
        gs_beside(table->heap, *meanwhile, (gs_errand){fit, &f});
    else
        fit(&f);
    if (f.status != GS_OK && f.status != GS_STOPPED)
        gs_heap_fail(table->heap);
    GS_RELEASE(table->heap, judge->values.bytes);
    GS_RELEASE(table->heap, judge->voices.bytes);
    judge->golden = judge->fitted;
    return f.status == GS_OK;
}

static const gs_golden *golden_of(gs_judge *judge) {
    gs_judge_prepare(judge, NULL, NULL);
    return judge->golden;
}

static gs_judgement judgement_on(const gs_dispute *dispute, const gs_form *form) {
    gs_judgement found = {.sense = form->value};
    if (form->value >= gs_compared(dispute))
        return found;
    found.chance = (float)gs_confidence_in(dispute, form->value);
    found.fit = (float)gs_likelihood(dispute->spellings, form->spelling);
    GS_EACH(const gs_form, other, dispute->forms) {
        found.rank +=
            other->value == form->value && gs_compare_forms(dispute->spellings, other, form) > 0;
    }
    return found;
}

static void weigh(gs_judge *judge, uint32_t cluster) {
    gs_table *table = judge->table;
    if (!judge->view.golden)
        judge->view = gs_no_cluster(table->heap, golden_of(judge), &judge->records);
    gs_list records = gs_records_in(judge->membership, cluster);
    begin_records(judge);
    GS_RESIZE(table->heap, judge->members, records.count);
    for (uint32_t i = 0; i < records.count; i++) {
        add_record(judge, records.items[i], original_of(table, records.items[i])->current);
        judge->members.items[i] = i;
    }
    gs_enter_cluster(&judge->view, (gs_list){judge->members.items, records.count});
    gs_dispute *dispute = gs_gather(&judge->view, 0);
    if (dispute->filled) {
        gs_pool_forms(&judge->view, dispute);
        gs_weigh(&judge->view, dispute, gs_everyone(&judge->view));
        gs_add_hints(dispute);
    }
    gs_judgement *own = judge->judgements + table->clusters[cluster].first;
    for (uint32_t held = 0; held < table->clusters[cluster].held_count; held++)
        own[held] = UNKNOWN;
    for (uint32_t i = 0; dispute->filled && i < records.count; i++) {
        uint32_t form = dispute->form_of.items[i];
        uint32_t value = original_of(table, records.items[i])->current;
        if (form == GS_NONE || dispute->faults.items[i])
            continue;
        uint32_t held = gs_table_find_held(table, cluster, value);
        if (own[held].sense == GS_NONE)
            own[held] = judgement_on(dispute, &dispute->forms.items[form]);
    }
    judge->versions[cluster] = table->clusters[cluster].version;
}

gs_judgement gs_judgement_of(gs_judge *judge, uint32_t cluster, uint32_t value) {
    const gs_cluster *own = &judge->table->clusters[cluster];
    uint32_t held = gs_table_find_held(judge->table, cluster, value);
    if (held == GS_NONE)
        return UNKNOWN;
    if (judge->versions[cluster] != own->version)
        weigh(judge, cluster);
    return judge->judgements[own->first + held];
}

void gs_judge_save(gs_judge *judge, gs_buffer *saved) {
    gs_heap *heap = judge->table->heap;
    size_t size;
    if (gs_golden_save(golden_of(judge), NULL, 0, &size) != GS_OK)
        gs_heap_fail(heap);
    GS_RESIZE(heap, *saved, saved->count + size);
    if (gs_golden_save(judge->golden, saved->items + saved->count - size, size, &size) != GS_OK)
        gs_heap_fail(heap);
}

gs_status gs_judge_load(gs_text saved, gs_golden **golden) {
    if (saved.size)
        return gs_golden_load(&PLAN, saved, golden, &(const char *){NULL});
    return gs_golden_fit(&PLAN, &(gs_clustered){.columns = &(gs_cells){0}}, 1, NULL, golden);
}
