/* Finding the group that is worth most. */
#include "column/column.h"

#include "base/chance.h"
#include "programs/coincidence.h"

static const gs_prior PROGRAM_PRIOR = {.chance = 0.6, .weight = 4};

/* Programs that turn out to be worth less than they seemed are passed over, this many at most. */
enum { MOST_PROGRAMS_TRIED = 3 };
/* Once the edits have run out, a review ends if this many in a row would join nothing new. */
enum { MOST_TRIED_AT_THE_END = 12 };
/* Where this many programs in a row fit by coincidence, no better one is sought behind them. */
enum { MOST_COINCIDENCES = 32 };

enum { FEWEST_UNCHALLENGED = 400, UNCHALLENGED_PARTS = 8 };

void gs_read_lines(gs_heap *heap, gs_text text, gs_pool *lines) {
    for (size_t start = 0, at = 0; at <= text.size; at++) {
        if (at < text.size && text.bytes[at] != '\n')
            continue;
        if (at > start)
            gs_pool_add(heap, lines, gs_without_provisos(gs_text_slice(text, start, at)));
        start = at + 1;
    }
}

static gs_status best_program(gs_column *column, gs_pool *passing_over, double floor,
                              const gs_stop *stop, gs_offer *offer) {
    gs_request request = {passing_over, floor, stop};
    for (int tried = 0; tried < MOST_COINCIDENCES; tried++) {
        gs_status status = gs_programs_best(column->programs, &request, gs_blank_offer(offer));
        if (status != GS_OK)
            return status;
        gs_settle(&column->guard, &offer->changes, NULL);
        /* The paper's method alone has no other way to offer one number for another. */
        if (!gs_picks_digits(&column->table, offer) &&
            (column->options.strategy == GS_PROGRAMS || !gs_swaps_numbers(&column->heap, offer)))
            return GS_OK;
        gs_pool_add(&column->heap, passing_over, gs_buffer_text(&offer->question));
    }
    return GS_NOTHING_LEFT;
}

/* A change to a spelling that no record has joins nothing yet, though it may lead there. */
static double likely_joins(gs_column *column, const gs_offer *offer) {
    double joins = 0;
    GS_EACH(gs_change, change, offer->changes) {
        if (gs_table_find_held(&column->table, change->cluster, change->after) != GS_NONE)
            joins += gs_edits_vouch(column->edits, change);
    }
    return GS_MIN(joins, offer->worth);
}

/* In a large column, an edit that joins a good part of what is left is asked at once. A better
 * program only waits its turn, and by then there are far fewer pairs to prepare. */
static bool is_beyond_challenge(const gs_offer *edit) {
    return edit->changes.count >= FEWEST_UNCHALLENGED &&
           edit->worth * UNCHALLENGED_PARTS >= (double)edit->joins_left;
}

/* Puts a program in the place of the best edit, if one is worth more. */
static gs_status challenge(gs_column *column, gs_pool *passing_over, const gs_stop *stop) {
    gs_offer *best = &column->offer, *rival = &column->rival;
    double chance =
        gs_smoothed_chance(PROGRAM_PRIOR, column->programs_approved, column->programs_asked);
    for (int tried = 0; tried < (best->changes.count ? MOST_PROGRAMS_TRIED : MOST_TRIED_AT_THE_END);
         tried++) {
        gs_status status = best_program(column, passing_over, best->worth / chance, stop, rival);
        if (status == GS_STOPPED)
            return status;
        if (status != GS_OK)
            break;
        gs_pool_add(&column->heap, passing_over, gs_buffer_text(&rival->question));
        double seemed = rival->worth;
        rival->worth = likely_joins(column, rival) * chance *
                       gs_rejections_factor(&column->rejections, &rival->changes, true);
        if (rival->worth <= best->worth)
            continue;
        rival->joins_left = best->joins_left;
        gs_offer beaten = *best;
        *best = *rival;
        *rival = beaten;
        if (best->worth >= seemed * chance)
            break;
    }
    return best->changes.count ? GS_OK : GS_NOTHING_LEFT;
}

/* Another reviewer must not be given a held group's members under a narrower question. */
static gs_status pass_over_members(gs_column *column, const gs_pool *questions,
                                   const gs_stop *stop) {
    for (uint32_t i = 0; i < gs_pool_count(questions); i++) {
        gs_text question = gs_pool_text(questions, i);
        if (gs_rule_fault(&column->heap, question) || gs_sort_of_rule(question) == GS_STYLE_RULE)
            continue;
        if (gs_match_rule(column, question, false, stop, gs_blank_offer(&column->rival)) ==
            GS_STOPPED)
            return GS_STOPPED;
        gs_rejections_pass_over(&column->rejections, &column->rival.changes);
    }
    return GS_OK;
}

static gs_status best_of_both(gs_column *column, gs_pool *passing_over, const gs_stop *stop) {
    gs_request request = {passing_over, 0, stop};
    gs_status status = gs_edits_best(column->edits, &request, gs_blank_offer(&column->offer));
    if (status == GS_STOPPED || is_beyond_challenge(&column->offer))
        return status;
    return challenge(column, passing_over, stop);
}

/* Puts another offer in the place of one that goes against the column's codes or names. It may have
 * no members. */
static gs_status keep_one_way(gs_column *column, const gs_pool *passing_over, const gs_stop *stop) {
    gs_offer *offer = &column->offer;
    gs_buffer rule = {0};
    gs_status status = GS_OK;
    if (gs_write_other_way(&column->relations, &offer->changes, column->lead_of_names, &rule)) {
        double worth_of_each = offer->worth / offer->changes.count;
        uint64_t joins_left = offer->joins_left;
        gs_blank_offer(offer);
        if (gs_pool_find(passing_over, gs_buffer_text(&rule)) == GS_NONE)
            status = gs_match_rule(column, gs_buffer_text(&rule), false, stop, offer);
        gs_narrow_to_news(&column->relations, &column->rejections, offer);
        offer->worth = worth_of_each * offer->changes.count;
        offer->joins_left = joins_left;
    }
    GS_RELEASE(&column->heap, rule);
    return status;
}

typedef struct {
    gs_column *column;
    const gs_stop *stop;
} preparation;

static void find_pairs(void *context) {
    const preparation *p = context;
    gs_edits_know_habits(p->column->edits, p->stop);
}

/* A first search needs the judge and the edits' pairs, and neither of them needs the other. */
static bool prepare(gs_column *column, const gs_stop *stop) {
    gs_errand meanwhile = {find_pairs, &(preparation){column, stop}};
    return !column->table.clusters_in_disagreement ||
           gs_judge_prepare(column->guard.comparer.judge, stop,
                            column->options.threads > 1 ? &meanwhile : NULL);
}

static gs_status best_with_news(gs_column *column, gs_pool *passing_over, const gs_stop *stop) {
    gs_offer *offer = &column->offer;
    if (!prepare(column, stop))
        return GS_STOPPED;
    if (column->options.strategy == GS_PROGRAMS) /* where a rejection retires its pairs */
        return best_program(column, passing_over, 0, stop, offer);
    if (pass_over_members(column, passing_over, stop) == GS_STOPPED)
        return GS_STOPPED;
    gs_status status;
    while ((status = best_of_both(column, passing_over, stop)) == GS_OK) {
        gs_pool_add(&column->heap, passing_over, gs_buffer_text(&offer->question));
        gs_narrow_to_news(&column->relations, &column->rejections, offer);
        if ((status = keep_one_way(column, passing_over, stop)) != GS_OK || offer->changes.count)
            break;
    }
    return status;
}

/* A type's question comes first if it joins a good part of all that could be joined. That spares
 * the search, whose findings it would mostly overtake. */
static gs_status best_of_all(gs_column *column, gs_pool *passing_over, const gs_stop *stop) {
    gs_offer typed = {0};
    if (column->options.strategy != GS_PROGRAMS)
        typed = gs_offer_of_type(column, GS_JOIN_EQUAL_KEYS, passing_over);
    bool is_first = typed.worth * UNCHALLENGED_PARTS > column->table.clusters_in_disagreement;
    gs_status status = is_first ? GS_NOTHING_LEFT : best_with_news(column, passing_over, stop);
    return gs_take_better(column, status, &typed);
}

static gs_status propose(gs_column *column, gs_text passing_over, const gs_stop *stop,
                         gs_proposal *proposal) {
    gs_pool questions = {0};
    gs_read_lines(&column->heap, passing_over, &questions);
    gs_table_refresh(&column->table);
    gs_status status = best_of_all(column, &questions, stop);
    gs_rejections_end_search(&column->rejections);
    gs_pool_release(&column->heap, &questions);
    return status == GS_OK ? gs_hand_over(column, proposal) : status;
}

gs_status gs_column_propose(gs_column *column, gs_text passing_over, const gs_stop *stop,
                            gs_proposal *proposal) {
    GS_ENTER(column);
    return propose(column, passing_over, stop, proposal);
}
