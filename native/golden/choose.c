/* Golden records: each cluster's chains in turn, with the columns that belong together kept so. */
#include "base/parallel.h"
#include "golden/decision.h"

enum { RECORDS_A_TASK = 2048, CELLS_A_TASK = 32768 };

static gs_narrowing *decision_on(gs_chooser *chooser, uint32_t column) {
    return &chooser->decisions[chooser->chain_of[column]];
}

/* Keeps the voters whose value in another column is akin to its golden one, or else blank. */
static void hear_those_with(gs_chooser *chooser, gs_narrowing *decision, uint32_t lead,
                            bool never_fills) {
    gs_dispute *d = &chooser->cluster.disputes[lead];
    gs_pool_forms(&chooser->cluster, d);
    uint32_t golden = gs_value_of(d, *decision_on(chooser, lead)->running.items);
    GS_RESERVE(chooser->cluster.heap, chooser->marks, decision->running.count);
    int64_t best = 0;
    for (uint32_t i = 0; i < decision->running.count; i++) {
        uint32_t v = gs_value_of(d, decision->running.items[i]);
        bool blank = v == GS_NONE || d->values.items[v].is_placeholder;
        chooser->marks.items[i] = blank                                            ? 1
                                  : golden != GS_NONE && gs_are_akin(d, v, golden) ? 2
                                                                                   : 0;
        best = GS_MAX(best, chooser->marks.items[i]);
    }
    gs_keep_best_marked(chooser, decision);
    if (!best && never_fills)
        decision->running.count = 0;
    decision->heard.count = decision->running.count;
    memcpy(decision->heard.items, decision->running.items,
           decision->heard.count * sizeof(uint32_t));
}

static void decide(gs_chooser *chooser, gs_narrowing *decision) {
    if (decision->decided)
        return;
    decision->decided = true;
    decision->running.count = 0; /* should a damaged profile make it its own lead's lead */
    const gs_column_habits *habits = &chooser->cluster.golden->columns[*decision->chain->columns];
    bool follows = habits->lead != GS_NONE && decision->chain->column_count == 1 &&
                   chooser->chain_of[habits->lead] != GS_NONE &&
                   !chooser->cluster.disputes[habits->lead].unanimous;
    if (follows) {
        decide(chooser, decision_on(chooser, habits->lead));
        follows = decision_on(chooser, habits->lead)->running.count == 1;
    }
    gs_open_decision(chooser, decision);
    if (follows)
        hear_those_with(chooser, decision, habits->lead, habits->traits & GS_NEVER_FILLS);
    gs_run_chain(chooser, decision);
}

static bool is_open_to_crossing(const gs_chooser *chooser, const gs_narrowing *decision) {
    return decision->rule == GS_TRUTH_DISCOVERY && decision->chain->column_count == 1 &&
           decision->running.count == 1 &&
           !chooser->cluster.disputes[*decision->chain->columns].unanimous;
}

static double confidence_of_winner(gs_chooser *chooser, const gs_narrowing *decision,
                                   uint32_t column) {
    const gs_dispute *d = &chooser->cluster.disputes[column];
    return gs_confidence_in(d, gs_value_of(d, *decision->running.items));
}

/* `Amber, Dale` and `Dale, Amber` must not make `Amber, Amber`: the less sure column gives way. */
static void uncross(gs_chooser *chooser, gs_narrowing *a, gs_narrowing *b) {
    uint32_t x = *a->running.items, y = *b->running.items;
    uint32_t first = *a->chain->columns, second = *b->chain->columns;
    if (!gs_text_equal(a->rows.items[x], b->rows.items[y]) ||
        gs_text_equal(a->rows.items[x], b->rows.items[x]))
        return;
    bool crossed = false;
    GS_EACH(uint32_t, member, a->voters) {
        bool in_a = gs_text_equal(a->rows.items[*member], a->rows.items[x]);
        bool in_b = gs_text_equal(b->rows.items[*member], a->rows.items[x]);
        if (in_a && in_b)
            return;
        crossed |= in_b;
    }
    if (!crossed)
        return;
    double lead =
        confidence_of_winner(chooser, a, first) - confidence_of_winner(chooser, b, second);
    const gs_text *names = chooser->cluster.golden->plan->names;
    bool first_holds = lead ? lead > 0 : gs_text_compare(names[first], names[second]) < 0;
    gs_narrowing *weaker = first_holds ? b : a;
    gs_open_decision(chooser, weaker);
    hear_those_with(chooser, weaker, first_holds ? first : second, false);
    gs_run_chain(chooser, weaker);
}

static void decide_all(gs_chooser *chooser) {
    const gs_plan *plan = chooser->cluster.golden->plan;
    bool disputed = false;
    for (uint32_t column = 0; column < plan->column_count; column++)
        if (chooser->chain_of[column] != GS_NONE) {
            disputed |= !gs_gather(&chooser->cluster, column)->unanimous;
            decision_on(chooser, column)->decided = false;
        }
    if (disputed || chooser->has_ties)
        gs_judge_records(chooser);
    gs_narrowing *first = chooser->decisions, *end = first + plan->chain_count;
    for (gs_narrowing *decision = first; decision < end; decision++)
        decide(chooser, decision);
    for (gs_narrowing *a = first; disputed && a < end; a++)
        for (gs_narrowing *b = a + 1; b < end && is_open_to_crossing(chooser, a); b++)
            if (is_open_to_crossing(chooser, b))
                uncross(chooser, a, b);
}

typedef struct {
    const gs_golden *golden;
    const gs_clustered *versions;
    uint32_t version_count, threads;
    const gs_chosen *chosen;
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
        const gs_text *texts = chooser->cluster.disputes[decision->chain->columns[at]].texts.items;
        uint32_t count = decision->running.count, *running = decision->running.items;
        out->winners[cluster] = out->kept                       ? count
                                : count && texts[*running].size ? members[*running]
                                                                : GS_NONE;
        for (uint32_t i = 0; out->kept && i < count; i++)
            out->kept[j->all.starts[cluster] + i] = members[running[i]];
    }
    if (chosen[*decision->chain->columns].confidences)
        gs_explain_decision(chooser, decision, chosen, cluster);
}

/* A column that is blank for the sake of its lead is as sure as the lead is. */
static void share_confidence(const job *j, const gs_narrowing *decision, const gs_chosen *chosen,
                             uint32_t cluster) {
    uint32_t column = *decision->chain->columns;
    if (chosen[column].confidences && decision->voters.count && !decision->running.count)
        chosen[column].confidences[cluster] =
            chosen[j->golden->columns[column].lead].confidences[cluster];
}

typedef struct {
    const job *job;
    uint32_t index;
} task;

static void choose_in(const job *j, gs_chooser *chooser, uint32_t cluster, uint32_t version) {
    const gs_plan *plan = j->golden->plan;
    const gs_chosen *chosen = j->chosen + (size_t)version * plan->column_count;
    gs_clustered as_given = j->versions[version];
    as_given.columns = as_given.originals;
    chooser->cluster.records = &j->versions[version];
    chooser->as_given.records = as_given.columns ? &as_given : NULL;
    gs_enter_cluster(&chooser->cluster, gs_records_in(j->all, cluster));
    decide_all(chooser);
    for (uint32_t i = 0; i < plan->chain_count; i++)
        report(j, chooser, &chooser->decisions[i], chosen, cluster);
    for (uint32_t i = 0; i < plan->chain_count; i++)
        share_confidence(j, &chooser->decisions[i], chosen, cluster);
    chooser->as_given.records = NULL;
}

static void choose_some(gs_heap *heap, void *context) {
    const task *t = context;
    const job *j = t->job;
    gs_chooser chooser = new_chooser(heap, j);
    for (uint32_t c = j->cuts.items[t->index]; c < j->cuts.items[t->index + 1]; c++)
        for (uint32_t version = 0; version < j->version_count; version++)
            choose_in(j, &chooser, c, version);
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

static void choose_all(gs_heap *heap, void *context) {
    job *j = context;
    j->all = gs_membership_of(heap, j->versions);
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

gs_status gs_golden_choose(const gs_golden *golden, const gs_clustered *versions, uint32_t count,
                           uint32_t threads, const gs_chosen *chosen) {
    if (!count || !gs_is_clustered(versions))
        return GS_BAD_INPUT;
    for (uint32_t i = 1; i < count; i++)
        if (versions[i].record_count != versions->record_count)
            return GS_BAD_INPUT;
    job j = {golden, versions, count, threads, .chosen = chosen};
    return gs_with_scratch(choose_all, &j) ? GS_OK : GS_NO_MEMORY;
}
