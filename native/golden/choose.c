/* Golden records: whole clusters, some at a time on each thread. */
#include "base/parallel.h"
#include "golden/decision.h"

enum { RECORDS_A_TASK = 2048, CELLS_A_TASK = 65536, MOST_FETCHED = 16 };

typedef struct {
    const gs_golden *golden;
    const gs_clustered *versions;
    uint32_t version_count, threads;
    const gs_chosen *chosen;
    bool compares;
    gs_scope scope; /* if it does */
    gs_membership all;
    gs_ids cuts; /* the first cluster of each task, and the end */
} job;

static gs_chooser new_chooser(gs_heap *heap, const job *j) {
    const gs_plan *plan = j->golden->plan;
    gs_chooser chooser = {gs_no_cluster(heap, j->golden, j->versions),
                          .decisions = GS_NEW(heap, gs_narrowing, plan->chain_count),
                          .chain_of = GS_NEW(heap, uint32_t, plan->column_count)};
    chooser.as_given = gs_view_beside(&chooser.cluster);
    memset(chooser.chain_of, 0xFF, plan->column_count * sizeof(uint32_t));
    for (uint32_t i = 0; i < plan->chain_count; i++) {
        chooser.decisions[i].chain = &plan->chains[i];
        chooser.has_ties |= plan->chains[i].column_count > 1;
        for (uint32_t at = 0; at < plan->chains[i].column_count; at++)
            chooser.chain_of[plan->chains[i].columns[at]] = i;
    }
    return chooser;
}

static void report(const job *j, gs_chooser *chooser, gs_narrowing *decision,
                   const gs_chosen *chosen, uint32_t cluster) {
    const uint32_t *members = chooser->cluster.members.items;
    for (uint32_t at = 0; at < decision->chain->column_count; at++) {
        const gs_chosen *out = &chosen[decision->chain->columns[at]];
        const gs_dispute *d = &chooser->cluster.disputes[decision->chain->columns[at]];
        const uint32_t count = decision->running.count, *running = decision->running.items;
        out->winners[cluster] = out->kept ? count
                                : count && d->texts.items[*running].size
                                    ? members[d->holders.items[*running]]
                                    : GS_NONE;
        for (uint32_t i = 0; out->kept && i < count; i++)
            out->kept[j->all.starts[cluster] + i] = members[d->holders.items[running[i]]];
    }
    if (chosen[*decision->chain->columns].confidences)
        gs_explain_decision(chooser, decision, chosen, cluster);
}

/* Where its lead has ruled some values out, a column is no surer than the lead is. */
static void share_confidence(const job *j, const gs_chooser *chooser, const gs_narrowing *decision,
                             const gs_chosen *chosen, uint32_t cluster) {
    uint32_t column = *decision->chain->columns, lead = j->golden->columns[column].lead;
    float *confidence = chosen[column].confidences;
    if (!confidence || lead == GS_NONE || !chosen[lead].confidences || decision->gave_way ||
        decision->heard.count == decision->voters.count)
        return;
    const gs_dispute *d = &chooser->cluster.disputes[column];
    float most = gs_is_overridden(chooser, lead) ? 1 : chosen[lead].confidences[cluster];
    bool has_lost = false;
    GS_EACH(gs_value, value, d->values) {
        has_lost |= d->pooled && !value->votes;
    }
    if (!decision->running.count || (has_lost && most < confidence[cluster]))
        confidence[cluster] = most;
}

typedef struct {
    const job *job;
    uint32_t index;
} task;

static void choose_in(const job *j, gs_chooser *chooser, uint32_t cluster, uint32_t version) {
    const gs_plan *plan = j->golden->plan;
    const gs_chosen *chosen = j->chosen + (size_t)version * plan->column_count;
    gs_clustered as_given = j->versions[version];
    as_given.columns = as_given.originals ? as_given.originals : as_given.columns,
    as_given.typed = NULL;
    chooser->cluster.records = &j->versions[version];
    chooser->as_given.records = &as_given;
    chooser->explains = plan->chain_count && chosen[*plan->chains->columns].confidences;
    gs_enter_cluster(&chooser->cluster, gs_records_in(j->all, cluster));
    gs_decide_cluster(chooser, cluster);
    for (uint32_t i = 0; i < plan->chain_count; i++)
        if (gs_is_in_scope(chooser, *plan->chains[i].columns))
            report(j, chooser, &chooser->decisions[i], chosen, cluster);
    for (uint32_t i = 0; chooser->explains && i < plan->chain_count; i++)
        share_confidence(j, chooser, &chooser->decisions[i], chosen, cluster);
    chooser->as_given.records = NULL;
}

/* False if every column must be decided after all. */
static bool compare_in(const job *j, gs_chooser *chooser, uint32_t cluster) {
    bool stays = true;
    chooser->scope = &j->scope;
    chooser->outside_losses.count = 0;
    if (gs_versions_differ(&j->scope, j->versions, gs_records_in(j->all, cluster)))
        for (uint32_t version = 0; stays && version < j->version_count; version++) {
            choose_in(j, chooser, cluster, version);
            stays = gs_stays_in_scope(chooser);
        }
    chooser->scope = NULL;
    return stays;
}

__attribute__((always_inline)) static inline void fetch(const job *j, uint32_t cluster,
                                                        bool bytes) {
    if (cluster >= j->all.count)
        return;
    const gs_clustered *records = j->versions;
    gs_list members = gs_records_in(j->all, cluster);
    for (uint32_t column = 0; column < j->golden->plan->column_count; column++)
        for (uint32_t i = 0; i < GS_MIN(members.count, MOST_FETCHED); i++) {
            gs_fetch_cell(&records->columns[column], members.items[i], bytes);
            if (records->originals)
                gs_fetch_cell(&records->originals[column], members.items[i], bytes);
            if (records->typed && members.count > 1)
                gs_fetch_cell(&records->typed[column].keys, members.items[i], bytes);
        }
}

static void choose_some(gs_heap *heap, void *context) {
    const task *t = context;
    const job *j = t->job;
    gs_chooser chooser = new_chooser(heap, j);
    for (uint32_t c = j->cuts.items[t->index]; c < j->cuts.items[t->index + 1]; c++) {
        if (!j->compares)
            fetch(j, c + 2, false), fetch(j, c + 1, true);
        else if (compare_in(j, &chooser, c))
            continue;
        for (uint32_t version = 0; version < j->version_count; version++)
            choose_in(j, &chooser, c, version);
    }
}

/* Each task has a heap of its own, so that the spellings it has read do not pile up. */
static void run_task(void *context, gs_heap *heap, uint32_t worker, uint32_t index) {
    (void)worker;
    if (!gs_with_scratch(choose_some, &(task){context, index}))
        gs_heap_fail(heap);
}

static void close_gaps(const job *j, const gs_chosen *out) {
    for (uint32_t c = 0, size = 0; c < j->all.count; size += out->winners[c++])
        memmove(out->kept + size, out->kept + j->all.starts[c],
                out->winners[c] * sizeof *out->kept);
}

static void begin_comparing(gs_heap *heap, job *j) {
    j->scope = gs_scope_of(heap, j->golden, j->versions);
    for (size_t i = 0; i < (size_t)j->version_count * j->golden->plan->column_count; i++)
        if (j->chosen[i].winners)
            memset(j->chosen[i].winners, j->chosen[i].kept ? 0 : 0xFF,
                   j->all.count * sizeof(uint32_t));
}

static void choose_all(gs_heap *heap, void *context) {
    job *j = context;
    j->all = gs_membership_of(heap, j->versions);
    if (j->compares)
        begin_comparing(heap, j);
    uint32_t most = GS_MIN(RECORDS_A_TASK, CELLS_A_TASK / (j->golden->plan->column_count + 1));
    for (uint32_t c = 0, start = 0; c < j->all.count; c++)
        if (!c || j->all.starts[c] - start >= most) {
            GS_PUSH(heap, j->cuts, c);
            start = j->all.starts[c];
        }
    GS_PUSH(heap, j->cuts, j->all.count);
    gs_parallel(heap, j->threads, j->cuts.count - 1, run_task, j);
    for (size_t i = 0; i < (size_t)j->version_count * j->golden->plan->column_count; i++)
        if (j->chosen[i].kept)
            close_gaps(j, &j->chosen[i]);
}

static gs_status run(job *j) {
    if (!j->version_count || !gs_is_clustered(j->versions))
        return GS_BAD_INPUT;
    for (uint32_t i = 1; i < j->version_count; i++)
        if (j->versions[i].record_count != j->versions->record_count)
            return GS_BAD_INPUT;
    return gs_with_scratch(choose_all, j) ? GS_OK : GS_NO_MEMORY;
}

gs_status gs_golden_choose(const gs_golden *golden, const gs_clustered *versions, uint32_t count,
                           uint32_t threads, const gs_chosen *chosen) {
    return run(&(job){golden, versions, count, threads, .chosen = chosen});
}

gs_status gs_golden_compare(const gs_golden *golden, const gs_clustered versions[2],
                            uint32_t threads, const gs_chosen *chosen) {
    return run(&(job){golden, versions, 2, threads, chosen, .compares = true});
}
