/* Which way to suggest. Groups that pull in opposite directions undo each other, so every test here
 * ranks spellings in one order that holds for the whole column. */
#include "programs/search.h"

static bool has_both_cases(const gp_phrase *phrase) {
    uint32_t shapes = 0;
    for (uint32_t i = 0; i < phrase->word_count; i++)
        shapes |= 1u << phrase->words[i].shape;
    return gp_has(shapes, GP_CAPITALIZED) ||
           (gp_has(shapes, GP_CAPITALS) && gp_has(shapes, GP_SMALL));
}

static uint32_t records_holding(const gs_table *table, uint32_t cluster, uint32_t value) {
    return gs_table_held(table, cluster)[gs_table_find_held(table, cluster, value)].records;
}

/* Each of these is positive if the left sides should survive, and zero if it cannot tell. */

static int by_records(const gs_programs *programs, const gs_ids *graphs) {
    const gp_replacements *all = &programs->candidates.all;
    int64_t lead = 0;
    GS_EACH(const uint32_t, graph, *graphs) {
        for (uint32_t id = all->replacements.items[*graph / 2].first_place; id != GS_NONE;
             id = all->places.items[id].next) {
            const gp_place *place = &all->places.items[id];
            for (uint32_t side = 0; side < 2; side++)
                lead += (side == *graph % 2 ? 1 : -1) *
                        (int64_t)records_holding(programs->candidates.table, place->cluster,
                                                 place->values[side]);
        }
    }
    return GS_COMPARE(lead, 0);
}

static int by_layout(gs_programs *programs, const gp_phrase *left, const gp_phrase *right) {
    int order =
        GS_COMPARE(gp_favour(&programs->verdicts, left), gp_favour(&programs->verdicts, right));
    order = order ? order : GS_COMPARE(has_both_cases(left), has_both_cases(right));
    return order ? order
                 : GS_COMPARE(gp_census_structure(&programs->census, left),
                              gp_census_structure(&programs->census, right));
}

static int preference(gs_programs *programs, uint32_t graph) {
    const gp_replacements *all = &programs->candidates.all;
    const gp_phrase *left = gp_left(all, graph), *right = gp_right(all, graph);
    uint32_t approved = gp_approved_graph(&programs->verdicts, all, graph / 2);
    if (approved != GS_NONE)
        return approved == graph ? -1 : 1;
    gp_traits losses = gp_losses(all->outlines.items[graph / 2].traits[0]);
    int fuller = graph % 2 ? -1 : 1;
    if (!losses) /* of two with one structure, the longer has stray blanks or padding */
        return left->structure == right->structure ? -fuller : by_layout(programs, left, right);
    if (losses & (GP_SWAPS | GP_FOREIGN)) /* as many letters in more bytes have accents */
        return left->letters == right->letters && left->text.size != right->text.size ? fuller : 0;
    return losses & programs->verdicts.shortening ? -fuller : fuller;
}

static bool suggests_backward(gs_programs *programs, const gs_ids *graphs) {
    const gp_replacements *all = &programs->candidates.all;
    int64_t votes = 0;
    GS_EACH(const uint32_t, graph, *graphs) {
        votes += preference(programs, *graph) * (int64_t)all->replacements.items[*graph / 2].weight;
    }
    return votes ? votes > 0 : by_records(programs, graphs) > 0;
}

/* A rule that reads forward is easier to read, and can serve as house style. */
static bool find_mirror(gs_programs *programs, const gs_ids *graphs, const gs_stop *stop,
                        gp_rule *mirror) {
    const gp_replacements *all = &programs->candidates.all;
    programs->index.graphs.count = 0;
    GS_EACH(const uint32_t, graph, *graphs) {
        gp_graph turned = {gp_left(all, *graph), gp_right(all, *graph), 1, .upper = UINT32_MAX,
                           .id = *graph};
        gp_relation relation = gp_relate(turned.left, turned.right);
        if (relation.verbatim || gp_losses(relation.traits) ||
            turned.left->structure != gp_left(all, graphs->items[0])->structure)
            return false;
        GS_PUSH(programs->heap, programs->index.graphs, turned);
    }
    gp_pivot pivot = {0};
    if (!gp_pivot_of_sample(programs, stop, &pivot) || !pivot.weight)
        return false;
    *mirror = gp_rule_of_path(programs->heap, gp_left(all, pivot.graph), gp_right(all, pivot.graph),
                              &pivot.path);
    GS_EACH(const gp_graph, graph, programs->index.graphs) {
        if (!gp_rule_explains(mirror, graph->left, graph->right, 0))
            return false;
    }
    return true;
}

void gp_orient(gs_programs *programs, gp_rule *rule, gs_ids *graphs, const gs_stop *stop) {
    if (!suggests_backward(programs, graphs))
        return;
    GS_EACH(uint32_t, graph, *graphs) {
        *graph ^= 1;
    }
    const gp_replacements *all = &programs->candidates.all;
    gp_rule mirror;
    if (rule->verbatim && rule->right.size)
        *rule = gp_rule_quoting(gp_left(all, graphs->items[0]), gp_right(all, graphs->items[0]));
    else if (!rule->verbatim && find_mirror(programs, graphs, stop, &mirror))
        *rule = mirror;
    else
        rule->backward = true;
}
