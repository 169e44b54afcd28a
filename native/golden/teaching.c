/* A value that a steward confirms is evidence on every source that spoke. */
#include "golden/dispute.h"

/* With this many confirmed disputes, they count as much as all that agreement has shown. Fewer
 * count for much less, so that one override does not turn other clusters. */
#define AS_GOOD_AS_AGREEMENT 6.0
#define OTHER_COLUMNS 0.1 /* what a confirmed value says of its sources there */

typedef struct {
    int64_t tried, right;
} score;

typedef struct {
    const gs_golden *fitted;
    const gs_clustered *records;
    const gs_cells *confirmed;
    gs_golden *taught;
} job;

static void score_sources(gs_cluster_view *cluster, uint32_t column, gs_text confirmed,
                          score *scores) {
    gs_dispute *d = gs_gather(cluster, column);
    if (d->unanimous)
        return;
    const gs_spelling *truth = gs_spelling_of(d->spellings, confirmed);
    gs_pool_forms(cluster, d);
    gs_weigh(cluster, d, gs_everyone(cluster));
    double credits[GS_MOST_COMPARED], most = 0, least = 1;
    for (uint32_t v = 0; v < gs_compared(d); v++) {
        const gs_spelling *s = d->values.items[v].spelling;
        credits[v] = gs_is_same_value(d->spellings, s, truth)
                         ? 1
                         : gs_nearness(d->spellings->habits, s, truth);
        if (d->values.items[v].votes)
            most = GS_MAX(most, credits[v]), least = GS_MIN(least, credits[v]);
    }
    /* Where all are right or all are wrong, none is shown to be better. */
    for (uint32_t i = 0; most > least && i < d->claims.count; i++) {
        gs_claim claim = d->claims.items[i];
        uint32_t source = cluster->source_of.items[claim.voice];
        if (source != GS_NONE && claim.value < GS_MOST_COMPARED) {
            scores[source].tried += claim.share;
            scores[source].right += (int64_t)(claim.share * credits[claim.value] / most);
        }
    }
}

static void adjust(const job *j, uint32_t source, const score *scores, uint32_t sources) {
    uint32_t columns = j->fitted->plan->column_count;
    score all = {0};
    for (uint32_t column = 0; column < columns; column++) {
        const score *here = &scores[(size_t)column * sources + source];
        all.tried += here->tried, all.right += here->right;
    }
    for (uint32_t column = 0; all.tried && column < columns; column++) {
        const score *here = &scores[(size_t)column * sources + source];
        uint32_t *accuracies = j->taught->columns[column].accuracies;
        double tried = (double)here->tried + OTHER_COLUMNS * (double)(all.tried - here->tried);
        double right = (double)here->right + OTHER_COLUMNS * (double)(all.right - here->right);
        double odds = tried / GS_WHOLE / AS_GOOD_AS_AGREEMENT,
               say = odds * odds / (1 + odds * odds);
        if (odds >= 1)
            j->taught->columns[column].traits |= GS_MAJORITY_ERRS;
        if (accuracies)
            accuracies[source] =
                (uint32_t)(accuracies[source] * (1 - say) + GS_WHOLE * right / tried * say);
    }
}

static void learn(gs_heap *heap, void *context) {
    const job *j = context;
    uint32_t columns = j->fitted->plan->column_count, sources = gs_golden_source_count(j->fitted);
    score *scores = GS_NEW(heap, score, (size_t)columns * sources);
    gs_membership all = gs_membership_of(heap, j->records);
    gs_cluster_view cluster = gs_no_cluster(heap, j->fitted, j->records);
    for (uint32_t c = 0; c < all.count; c++) {
        gs_enter_cluster(&cluster, gs_records_in(all, c));
        for (uint32_t column = 0; column < columns; column++) {
            gs_text confirmed = gs_cell_at(&j->confirmed[column], c);
            if (confirmed.size && j->fitted->columns[column].accuracies)
                score_sources(&cluster, column, confirmed, scores + (size_t)column * sources);
        }
    }
    for (uint32_t source = 0; source < sources; source++)
        adjust(j, source, scores, sources);
}

static gs_status teach(gs_golden *taught, void *context) {
    job *j = context;
    uint32_t sources = gs_golden_source_count(j->fitted);
    j->taught = taught;
    taught->sources = j->fitted->sources;
    for (uint32_t column = 0; column < taught->plan->column_count; column++) {
        gs_column_habits *habits = &taught->columns[column];
        *habits = j->fitted->columns[column];
        if (habits->accuracies)
            habits->accuracies = memcpy(GS_NEW(&taught->heap, uint32_t, sources),
                                        habits->accuracies, sources * sizeof(uint32_t));
    }
    return gs_with_scratch(learn, j) ? GS_OK : GS_NO_MEMORY;
}

gs_status gs_golden_teach(const gs_golden *fitted, const gs_clustered *records,
                          const gs_cells *confirmed, gs_golden **taught) {
    *taught = NULL;
    if (!gs_is_clustered(records))
        return GS_BAD_INPUT;
    return gs_golden_build(fitted->plan, teach, &(job){fitted, records, confirmed, NULL}, taught);
}
