#include "golden/fit.h"

#include "base/parallel.h"
#include "golden/tuning.h"

typedef struct {
    gs_golden *golden;
    const gs_clustered *records;
    uint32_t threads;
    const gs_stop *stop;
    gs_heap *kept; /* one for each column and one for the rest, so that threads share none */
    gs_membership surveyed, studied;
    gs_evidence *evidence;
} job;

typedef struct {
    const job *job;
    uint32_t column;
} column_job;

static void take_steps(gs_heap *scratch, void *context) {
    const job *j = ((const column_job *)context)->job;
    uint32_t column = ((const column_job *)context)->column;
    if (GS_OUT_OF_MEMORY(&j->kept[column]))
        gs_heap_fail(scratch);
    gs_cluster_view cluster = gs_no_cluster(scratch, j->golden, j->records);
    gs_fitting fitting = {j->golden,        j->records, column, scratch,
                          &j->kept[column], &cluster,   j->stop};
    gs_find_notation(&fitting, j->surveyed);
    gs_obey_plan(j->golden, fitting.kept, column);
    gs_survey_column(&fitting, j->surveyed);
    gs_reconsider(cluster.disputes[column].spellings);
    gs_learn_voids(&fitting, j->studied);
    if (!gs_habits_of(&fitting)->discovers)
        return;
    gs_reconsider(cluster.disputes[column].spellings);
    gs_learn_habits(&fitting, j->studied);
    gs_obey_plan(j->golden, fitting.kept, column);
    gs_reconsider(cluster.disputes[column].spellings);
    gs_gather_evidence(&fitting, j->studied, &j->evidence[column]);
    gs_learn_confusions(&fitting, j->studied);
}

static void fit_column(void *context, gs_heap *heap, uint32_t worker, uint32_t column) {
    (void)worker;
    if (!gs_with_scratch(take_steps, &(column_job){context, column}))
        gs_heap_fail(heap);
}

static void find_sources(const job *j, gs_heap *scratch, gs_heap *kept) {
    gs_counter sources = {0};
    for (uint32_t c = 0; c < j->surveyed.count; c++) {
        gs_list members = gs_records_in(j->surveyed, c);
        for (uint32_t i = 0; i < members.count; i++) {
            gs_text name = gs_cell_at(&j->records->sources, members.items[i]);
            if (name.size)
                gs_counter_note(scratch, &sources, name, c);
        }
    }
    /* Copiers that the plan names must be among the busiest, which alone are compared. */
    const gs_plan *plan = j->golden->plan;
    for (uint32_t i = 0; i < plan->fact_count; i++)
        if (plan->facts[i].kind == GS_FACT_COPIES) {
            gs_count_at(scratch, &sources.all, plan->facts[i].text)->clusters =
                j->surveyed.count + 2;
            gs_count_at(scratch, &sources.all, plan->facts[i].other_text)->clusters =
                j->surveyed.count + 2;
        }
    /* Among very many, a name that one cluster alone has may be a person's. */
    uint32_t least = sources.all.counts.count > GS_MOST_COPIERS ? 2 : 1;
    j->golden->sources = gs_commonest(kept, &sources.all, least, GS_MOST_SOURCES);
}

static void fit_all(gs_heap *scratch, void *context) {
    job *j = context;
    const gs_plan *plan = j->golden->plan;
    if (GS_OUT_OF_MEMORY(&j->kept[plan->column_count]))
        gs_heap_fail(scratch);
    gs_heap *kept = &j->kept[plan->column_count];
    uint32_t studied =
        GS_MIN(GS_MAX(CELLS_STUDIED / GS_MAX(plan->column_count, 1), LEAST_STUDIED), MOST_STUDIED);
    uint32_t count = j->records->record_count;
    j->surveyed = j->studied = gs_membership_of(scratch, j->records);
    if (count > studied) {
        gs_membership shuffled = gs_shuffle_clusters(scratch, plan, j->records, j->surveyed);
        j->studied = gs_first_clusters(shuffled, studied);
        if (count > 2 * studied)
            j->surveyed = gs_first_clusters(shuffled, 2 * studied);
    }
    j->evidence = GS_NEW(scratch, gs_evidence, plan->column_count);
    find_sources(j, scratch, kept);
    gs_parallel(scratch, j->threads, plan->column_count, fit_column, j);
    gs_fitting fitting = {j->golden, j->records, GS_NONE, scratch, kept, NULL, j->stop};
    gs_weigh_sources(&fitting, j->evidence);
    gs_link_columns(&fitting, j->studied, j->evidence);
    for (uint32_t column = 0; column < plan->column_count; column++)
        gs_release_evidence(&j->kept[column], &j->evidence[column]);
}

static gs_status fit(gs_golden *golden, void *context) {
    job *j = context;
    uint32_t heaps = golden->plan->column_count + 1;
    j->golden = golden;
    j->kept = GS_NEW(&golden->heap, gs_heap, heaps);
    for (uint32_t i = 0; i < heaps; i++)
        gs_heap_open(&j->kept[i]);
    bool done = gs_with_scratch(fit_all, j);
    for (uint32_t i = 0; i < heaps; i++)
        gs_heap_adopt(&golden->heap, &j->kept[i]);
    gs_free(&golden->heap, j->kept);
    return done ? GS_OK : gs_stopped(j->stop) ? GS_STOPPED : GS_NO_MEMORY;
}

gs_status gs_golden_fit(const gs_plan *plan, const gs_clustered *records, uint32_t threads,
                        const gs_stop *stop, gs_golden **golden) {
    *golden = NULL;
    if (!gs_is_clustered(records))
        return GS_BAD_INPUT;
    return gs_golden_build(plan, fit, &(job){.records = records, .threads = threads, .stop = stop},
                           golden);
}
