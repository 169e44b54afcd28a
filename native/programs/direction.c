/* Which way to suggest: as earlier verdicts went, then away from slips, then toward what says more,
 * then toward what most records and clusters hold. Groups that pull two ways undo each other. */
#include "base/unicode.h"
#include "join/bridges.h"
#include "programs/changes.h"
#include "programs/search.h"

static uint32_t shapes_of(const gp_phrase *phrase) {
    uint32_t shapes = 0;
    for (uint32_t i = 0; i < phrase->word_count; i++)
        shapes |= 1u << phrase->words[i].shape;
    return shapes & ~(1u << GP_DIGITS);
}

/* Separators say how a number is to be read. */
static uint32_t count_numbers(const gp_phrase *phrase) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < phrase->word_count; i++)
        count += phrase->words[i].shape == GP_DIGITS;
    return count;
}

/* Capitals throughout hide where the capitals belong. */
static bool shouts(const gp_phrase *phrase, const gp_phrase *other) {
    return shapes_of(phrase) == 1u << GP_CAPITALS && gp_has(shapes_of(other), GP_CAPITALIZED);
}

static bool has_outer_blanks(const gp_phrase *phrase) {
    gs_span token = {0, 0};
    bool leading = gp_next_token(phrase->text, &token) && token.start;
    while (token.end < phrase->text.size)
        if (!gp_next_token(phrase->text, &token))
            return true;
    return leading;
}

/* Characters that cannot be seen, and blanks other than the space. */
static uint32_t count_strays(const gp_phrase *phrase) {
    uint32_t count = 0;
    for (size_t at = 0; at < phrase->text.size;) {
        uint32_t point = gs_decode(phrase->text, &at);
        count += point != ' ' && gs_class_of(point) <= GS_SPACE;
    }
    return count;
}

/* A named word that one value lacks is as often noise as content, so the records decide. */
static bool names_deletion(const gp_replacements *all, uint32_t graph, bool verbatim) {
    return verbatim && !gp_side(all, graph / 2, 1)->text.size;
}

/* Each vote is positive if the left side should survive, and zero if it cannot tell. */
typedef struct {
    int64_t places, verdicts, slips, content, records, support;
} votes;

static void vote_by_place(gs_programs *programs, uint32_t graph, bool verbatim, votes *sum) {
    enum { FOR_KEEPING = 3 }; /* a word goes only if records are this many to one against it */
    gp_candidates *c = &programs->candidates;
    bool deletes_word =
        names_deletion(&c->all, graph, verbatim) && gp_side(&c->all, graph / 2, 0)->letters;
    int64_t sign = graph % 2 ? -1 : 1;
    for (uint32_t id = c->all.replacements.items[graph / 2].first_place; id != GS_NONE;
         id = c->all.places.items[id].next) {
        gp_place *place = &c->all.places.items[id];
        if (place->standing != GP_ALLOWED)
            continue;
        gs_variant fuller = gs_variant_in(c->table, place->cluster, place->values[0]);
        gs_variant other = gs_variant_in(c->table, place->cluster, place->values[1]);
        int lead = GS_COMPARE(fuller.records, other.records);
        sum->places++;
        sum->slips += sign * (gp_spreads_slip(c, place, 0) - gp_spreads_slip(c, place, 1));
        sum->records += sign * (deletes_word && lead > 0 ? FOR_KEEPING : lead);
        sum->support += gs_compare_support(&c->guard->comparer, fuller, other) < 0 ? sign : -sign;
    }
}

static int by_layout(const gs_programs *programs, const gp_phrase *left, const gp_phrase *right) {
    int order =
        GS_COMPARE(gp_favour(&programs->verdicts, left), gp_favour(&programs->verdicts, right));
    order = order ? order : GS_COMPARE(has_outer_blanks(right), has_outer_blanks(left));
    order = order ? order : GS_COMPARE(count_numbers(left), count_numbers(right));
    return order ? order : (int)shouts(right, left) - (int)shouts(left, right);
}

static int by_content(const gs_programs *programs, uint32_t graph, bool verbatim) {
    const gp_replacements *all = &programs->candidates.all;
    const gp_phrase *left = gp_left(all, graph), *right = gp_right(all, graph);
    gp_traits losses = gp_losses(all->outlines.items[graph / 2].traits[graph % 2]);
    int fuller = graph % 2 ? -1 : 1;
    int tidier = losses ? 0 : GS_COMPARE(count_strays(right), count_strays(left));
    if (tidier)
        return tidier;
    if (!losses) /* of two with one structure, the longer has stray blanks or padding */
        return left->structure == right->structure && left->word_count > 1
                   ? -fuller
                   : by_layout(programs, left, right);
    if (losses & (GP_SWAPS | GP_FOREIGN)) /* as many letters in more bytes have accents */
        return left->letters == right->letters && left->text.size != right->text.size ? fuller : 0;
    if (names_deletion(all, graph, verbatim))
        return 0;
    return losses & programs->verdicts.shortening ? -fuller : fuller;
}

static bool suggests_backward(gs_programs *programs, const gs_ids *graphs, bool verbatim) {
    const gp_replacements *all = &programs->candidates.all;
    votes sum = {0};
    GS_EACH(const uint32_t, graph, *graphs) {
        int64_t weight = all->replacements.items[*graph / 2].weight;
        uint32_t approved = gp_approved_graph(&programs->verdicts, all, *graph / 2);
        sum.verdicts += approved == GS_NONE ? 0 : approved == *graph ? -weight : weight;
        sum.content += by_content(programs, *graph, verbatim) * weight;
        vote_by_place(programs, *graph, verbatim, &sum);
    }
    /* A few slips among abbreviations are left out, and do not turn the others. */
    bool are_slips = 2 * GS_MAX(sum.slips, -sum.slips) > sum.places;
    return (sum.verdicts  ? sum.verdicts
            : are_slips   ? sum.slips
            : sum.content ? sum.content
            : sum.records ? sum.records
                          : sum.support) > 0;
}

void gp_orient(gs_programs *programs, gp_rule *rule, gs_ids *graphs, const gs_stop *stop) {
    if (!suggests_backward(programs, graphs, rule->verbatim))
        return;
    const gp_replacements *all = &programs->candidates.all;
    programs->index.graphs.count = 0;
    GS_EACH(uint32_t, graph, *graphs) {
        *graph ^= 1;
        GS_PUSH(programs->heap, programs->index.graphs,
                (gp_graph){gp_left(all, *graph), gp_right(all, *graph), .weight = 1});
    }
    /* A rule that points forward is easier to read. */
    if (rule->verbatim && rule->right.size)
        *rule = gp_rule_quoting(gp_left(all, graphs->items[0]), gp_right(all, graphs->items[0]));
    else if (rule->verbatim || !gp_common_rule(programs, stop, rule))
        rule->backward = true;
}
