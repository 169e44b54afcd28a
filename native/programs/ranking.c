/* The next group over all structure groups (section 6.3). The one with the highest bound is
 * searched until that is one whose best path is known. Ties go to the lower key, a hash of bytes.
 */
#include <math.h>

#include "base/parallel.h"
#include "base/sort.h"
#include "programs/changes.h"
#include "programs/search.h"

static double bound_of(const gs_programs *programs, const gp_estimate *estimate) {
    return programs->verdicts.chances[estimate->losses] * estimate->weight / GP_JOIN;
}

/* Appendix E scores a constant by freqStruc / sqrt(freqGlobal). Words that are common, and seldom
 * stand for one another, score under 1, and their group sinks by as much. */
static gp_contender contender_of(const gs_programs *programs, uint32_t id) {
    const gp_estimate *estimate = &programs->candidates.all.estimates.items[id];
    const gp_group *group = &programs->candidates.all.groups.items[id];
    double score = (double)estimate->weight / GP_JOIN / sqrt(GS_MAX(group->commonness, 1));
    double scale = group->commonness > 1 ? GS_MIN(score, 1) : 1;
    return (gp_contender){bound_of(programs, estimate) * scale, group->key, id};
}

static int by_worth(const gp_contender *a, const gp_contender *b, const void *context) {
    (void)context;
    return a->worth != b->worth ? GS_COMPARE(b->worth, a->worth) : GS_COMPARE(a->key, b->key);
}

/* The contenders are a binary heap. */
static void sink(gs_programs *programs, uint32_t at) {
    GS_SINK(gp_contender, programs->contenders, at, by_worth, NULL);
}

static void line_up(gs_programs *programs, double cutoff) {
    const gp_replacements *all = &programs->candidates.all;
    programs->contenders.count = 0;
    for (uint32_t id = 0; id < all->estimates.count; id++)
        if (bound_of(programs, &all->estimates.items[id]) > cutoff)
            GS_PUSH(programs->heap, programs->contenders, contender_of(programs, id));
    for (uint32_t at = programs->contenders.count / 2; at--;)
        sink(programs, at);
}

/* False if the guard refused a place of the group's rule, or if it was stopped. */
static bool vet(gs_programs *programs, uint32_t id, const gs_stop *stop) {
    gp_replacements *all = &programs->candidates.all;
    gp_rule rule = gp_group_rule(programs, id);
    gp_traits traits = all->estimates.items[id].losses;
    bool intact = true;
    for (uint32_t graph = all->groups.items[id].first_graph; graph != GS_NONE;) {
        const gp_replacement *replacement = &all->replacements.items[graph / 2];
        if (gs_stopped(stop))
            return false;
        if (gp_weight(replacement) &&
            gp_rule_explains(&rule, gp_left(all, graph), gp_right(all, graph), traits))
            intact &= gp_vet_replacement(&programs->candidates, graph / 2);
        graph = replacement->next_graphs[graph % 2];
    }
    return intact;
}

/* Worths only fall from here on, so a stale one in the heap is still a bound. */
static gs_status best_above(gs_programs *programs, double cutoff, const gs_stop *stop) {
    const gp_replacements *all = &programs->candidates.all;
    line_up(programs, cutoff);
    gp_contender *top = programs->contenders.items;
    while (programs->contenders.count && top->worth > cutoff) {
        if (gs_stopped(stop))
            return GS_STOPPED;
        if (contender_of(programs, top->group).worth >= top->worth) {
            if (!all->estimates.items[top->group].settled)
                gp_settle(programs, top->group, stop);
            else if (vet(programs, top->group, stop))
                return GS_OK;
        }
        *top = contender_of(programs, top->group);
        sink(programs, 0);
    }
    return GS_NOTHING_LEFT;
}

gs_status gp_rank(gs_programs *programs, const gs_request *request, gp_contender *best) {
    const gp_replacements *all = &programs->candidates.all;
    /* The paper's first two algorithms group everything before they offer anything. */
    for (uint32_t id = 0; id < all->estimates.count && programs->algorithm != GS_INCREMENTAL; id++)
        if (!all->estimates.items[id].settled && !gp_settle(programs, id, request->stop))
            return GS_STOPPED;
    /* Most groups are worth little, and need not enter the heap while a better one is left. */
    double floor = GS_MAX(request->floor, 0), cutoff = programs->last_worth / 2;
    gs_status status;
    while ((status = best_above(programs, GS_MAX(cutoff, floor), request->stop)) ==
               GS_NOTHING_LEFT &&
           cutoff > floor)
        cutoff = cutoff > 1e-4 ? cutoff / 8 : 0;
    if (status == GS_OK) {
        *best = programs->contenders.items[0];
        programs->last_worth = best->worth;
    }
    return status;
}
