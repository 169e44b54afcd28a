/* Finding the house style that would change the most golden values. */
#include "base/parallel.h"
#include "base/sort.h"
#include "column/column.h"

/* What a change counts for when it is not to its cluster's leading value. */
static const double OTHER_VALUE = 0.001;
/* Of the clusters, which a standard form must be worth to be asked at once. */
static const double SURE_SHARE = 0.05;

typedef struct {
    gs_text rule;
    double bound; /* settling only takes members away */
} draft;

static double golden_changes(const gs_table *table, const gs_changes *changes) {
    uint32_t leading = 0, cluster = GS_NONE, leader = GS_NONE;
    GS_EACH(const gs_change, change, *changes) {
        if (change->cluster != cluster)
            leader = gs_leading_value(table, cluster = change->cluster);
        leading += change->before == leader;
    }
    return leading + OTHER_VALUE * (changes->count - leading);
}

static int by_bound(const void *x, const void *y, const void *context) {
    (void)context;
    const draft *a = x, *b = y;
    int order = GS_COMPARE(b->bound, a->bound);
    return order ? order : gs_text_compare(a->rule, b->rule);
}

static gs_status best_draft(gs_column *column, const gs_pool *rules, const gs_stop *stop) {
    gs_offer *best = gs_blank_offer(&column->offer), *rival = &column->rival;
    GS_VEC(draft) drafts = {0};
    for (uint32_t i = 0; i < gs_pool_count(rules) && !gs_stopped(stop); i++) {
        gs_style_match(&column->relations, &column->spared, gs_pool_text(rules, i),
                       gs_blank_offer(rival));
        GS_PUSH(&column->heap, drafts,
                (draft){gs_pool_text(rules, i), golden_changes(&column->table, &rival->changes)});
    }
    GS_SORT(&column->heap, drafts, by_bound, NULL);
    GS_EACH(const draft, next, drafts) {
        if (next->bound <= best->worth || gs_stopped(stop))
            break;
        gs_match_rule(column, next->rule, false, stop, gs_blank_offer(rival));
        gs_narrow_to_news(&column->relations, &column->rejections, rival);
        rival->worth = golden_changes(&column->table, &rival->changes);
        if (rival->worth > best->worth) {
            gs_offer beaten = *best;
            *best = *rival;
            *rival = beaten;
        }
    }
    GS_RELEASE(&column->heap, drafts);
    best->worth *= gs_style_chance(&column->styles);
    return gs_stopped(stop) ? GS_STOPPED : best->changes.count ? GS_OK : GS_NOTHING_LEFT;
}

static gs_status propose_style(gs_column *column, gs_text passing_over, const gs_stop *stop,
                               gs_proposal *proposal) {
    gs_pool questions = {0}, drafts = {0};
    gs_read_lines(&column->heap, passing_over, &questions);
    gs_table_refresh(&column->table);
    gs_request request = {.passing_over = &questions, .stop = stop};
    /* A standard form that is worth much spares the search for styles, which it would overtake. */
    gs_offer typed = gs_offer_of_type(column, GS_STANDARD_FORM, &questions);
    gs_status status = GS_NOTHING_LEFT;
    if (typed.worth <= SURE_SHARE * column->table.cluster_count)
        status = gs_style_draft(&column->relations, &column->rejections, &column->styles, &request,
                                &drafts)
                     ? best_draft(column, &drafts, stop)
                     : GS_STOPPED;
    status = gs_take_better(column, status, &typed);
    gs_pool_release(&column->heap, &questions);
    gs_pool_release(&column->heap, &drafts);
    return status == GS_OK ? gs_hand_over(column, proposal) : status;
}

gs_status gs_column_propose_style(gs_column *column, gs_text passing_over, const gs_stop *stop,
                                  gs_proposal *proposal) {
    GS_ENTER(column);
    return propose_style(column, passing_over, stop, proposal);
}
