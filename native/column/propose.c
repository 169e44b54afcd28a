/* Finding a group: the best one, a rule's, or an approved change as house style. */
#include "column/column.h"

/* The chance of a yes to a program before any verdict, and how many verdicts that guess is worth.
 */
static const double PROGRAM_CHANCE = 0.6, GUESS_WEIGHT = 4;

/* Programs that turn out to be worth less than they seemed are passed over, this many at most. */
enum { MOST_PROGRAMS_TRIED = 3 };

enum { FEWEST_UNCHALLENGED = 400, UNCHALLENGED_PARTS = 8 };

static gs_offer *blank(gs_offer *offer) {
    offer->question.count = offer->description.count = offer->program.count = 0;
    offer->changes.count = 0;
    offer->worth = 0;
    offer->joins_left = 0;
    offer->quotes_value = false;
    return offer;
}

static gs_status hand_over(gs_column *column, gs_proposal *proposal) {
    gs_offer *offer = &column->offer;
    gs_members_pack(&column->table, &offer->changes, &column->bytes);
    *proposal = (gs_proposal){
        .question = gs_buffer_text(&offer->question),
        .description = gs_buffer_text(&offer->description),
        .program = gs_buffer_text(&offer->program),
        .members = gs_buffer_text(&column->bytes),
        .gain = offer->worth,
        .joins_left = GS_MAX(offer->joins_left, offer->changes.count),
        .quotes_value = offer->quotes_value,
    };
    return GS_OK;
}

static void read_lines(gs_heap *heap, gs_text text, gs_pool *lines) {
    for (size_t start = 0, at = 0; at <= text.size; at++) {
        if (at < text.size && text.bytes[at] != '\n')
            continue;
        if (at > start)
            gs_pool_add(heap, lines, gs_text_slice(text, start, at));
        start = at + 1;
    }
}

static gs_status best_program(gs_column *column, const gs_request *request, gs_offer *offer) {
    gs_status status = gs_programs_best(column->programs, request, blank(offer));
    if (status == GS_OK)
        gs_settle(&column->guard, &offer->changes, NULL);
    return status;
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
    double chance = (GUESS_WEIGHT * PROGRAM_CHANCE + column->programs_approved) /
                    (GUESS_WEIGHT + column->programs_asked);
    for (int tried = 0; tried < MOST_PROGRAMS_TRIED || !best->changes.count; tried++) {
        gs_request request = {passing_over, best->worth / chance, stop};
        gs_status status = best_program(column, &request, rival);
        if (status == GS_STOPPED)
            return status;
        if (status != GS_OK)
            break;
        gs_pool_add(&column->heap, passing_over, gs_buffer_text(&rival->question));
        double seemed = rival->worth;
        rival->worth = likely_joins(column, rival) * chance *
                       gs_doubts_factor(&column->doubts, &rival->changes, true);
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

static gs_status propose(gs_column *column, gs_text passing_over, const gs_stop *stop,
                         gs_proposal *proposal) {
    gs_pool questions = {0};
    read_lines(&column->heap, passing_over, &questions);
    gs_table_refresh(&column->table);
    gs_request request = {&questions, 0, stop};
    gs_status status;
    if (column->options.strategy == GS_PROGRAMS) {
        status = best_program(column, &request, &column->offer);
    } else {
        status = gs_edits_best(column->edits, &request, blank(&column->offer));
        if (status != GS_STOPPED && !is_beyond_challenge(&column->offer))
            status = challenge(column, &questions, stop);
    }
    gs_pool_release(&column->heap, &questions);
    return status == GS_OK ? hand_over(column, proposal) : status;
}

gs_status gs_column_propose(gs_column *column, gs_text passing_over, const gs_stop *stop,
                            gs_proposal *proposal) {
    GS_ENTER(column);
    return propose(column, passing_over, stop, proposal);
}

/* Returns why the program cannot be house style, or NULL. */
static const char *spread_program(gs_column *column, gs_text program, bool reverse,
                                  gs_offer *offer) {
    gs_put_string(&column->heap, &offer->question, "style ");
    return gs_programs_spread(column->programs, program, reverse, offer);
}

static gs_status match(gs_column *column, gs_text question, const gs_stop *stop, gs_offer *offer) {
    if (gs_sort_of_rule(question) == GS_EDIT_RULE)
        return gs_edits_match(column->edits, question, stop, offer);
    gs_status status = GS_OK;
    if (gs_sort_of_rule(question) == GS_PROGRAM_RULE) {
        status = gs_programs_match(column->programs, question, stop, offer);
    } else if (gs_take_program_style(&question)) {
        spread_program(column, question, false, offer);
    } else {
        gs_style_match(&column->relations, question, offer);
    }
    gs_settle(&column->guard, &offer->changes, NULL);
    return status;
}

gs_status gs_column_match(gs_column *column, gs_text question, const gs_stop *stop,
                          gs_proposal *proposal) {
    GS_ENTER(column);
    const char *fault = gs_rule_fault(&column->heap, question);
    if (fault)
        return gs_refuse(column, GS_BAD_RULE, fault);
    gs_table_refresh(&column->table);
    gs_status status = match(column, question, stop, blank(&column->offer));
    return status == GS_OK ? hand_over(column, proposal) : status;
}

/* Returns why the change cannot be spread, or NULL. */
static const char *spread(gs_column *column, gs_text question, const gs_changes *applied,
                          bool reverse, gs_offer *offer) {
    if (gs_sort_of_rule(question) == GS_STYLE_RULE)
        return "it is house style already";
    if (gs_sort_of_rule(question) == GS_PROGRAM_RULE)
        return spread_program(column, question, reverse, offer);
    gs_buffer rule = {0};
    const char *fault = gs_style_learn(&column->relations, question, applied, &rule);
    if (!fault)
        gs_style_match(&column->relations, gs_buffer_text(&rule), offer);
    GS_RELEASE(&column->heap, rule);
    return fault;
}

static gs_status offer_style(gs_column *column, gs_text question, const gs_choice *applied,
                             gs_proposal *proposal) {
    gs_changes changes = {0};
    gs_status status = gs_read_choice(column, applied, &changes);
    if (status != GS_OK)
        return status;
    gs_table_refresh(&column->table);
    const char *fault = gs_rule_fault(&column->heap, question);
    if (!fault)
        fault = spread(column, question, &changes, applied->reverse, blank(&column->offer));
    GS_RELEASE(&column->heap, changes);
    if (fault)
        return gs_refuse(column, GS_BAD_RULE, fault);
    gs_settle(&column->guard, &column->offer.changes, NULL);
    return hand_over(column, proposal);
}

gs_status gs_column_spread(gs_column *column, gs_text question, const gs_choice *applied,
                           gs_proposal *proposal) {
    GS_ENTER(column);
    return offer_style(column, question, applied, proposal);
}
