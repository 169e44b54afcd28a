/* The group of a given rule, and an approved change as house style. */
#include "column/column.h"

gs_offer *gs_blank_offer(gs_offer *offer) {
    offer->question.count = offer->changes.count = 0;
    offer->worth = 0;
    offer->joins_left = 0;
    offer->quotes_value = false;
    return offer;
}

gs_offer gs_offer_of_type(gs_column *column, gs_type_question question,
                          const gs_pool *passing_over) {
    gs_offer offer = {0};
    gs_type_propose(&column->type, question, passing_over, &offer);
    uint32_t all = offer.changes.count;
    gs_narrow_to_news(&column->relations, &column->rejections, &offer);
    offer.worth *= all ? (double)offer.changes.count / all : 0;
    return offer;
}

gs_status gs_take_better(gs_column *column, gs_status status, gs_offer *other) {
    gs_offer *offer = &column->offer;
    if (status != GS_STOPPED && other->changes.count &&
        (status != GS_OK || other->worth >= offer->worth)) {
        gs_offer beaten = *offer;
        other->joins_left = GS_MAX(other->joins_left, status == GS_OK ? beaten.joins_left : 0);
        *offer = *other;
        *other = beaten;
        status = GS_OK;
    }
    GS_RELEASE(&column->heap, other->question);
    GS_RELEASE(&column->heap, other->changes);
    return status;
}

gs_status gs_hand_over(gs_column *column, gs_proposal *proposal) {
    gs_offer *offer = &column->offer;
    gs_members_pack(&column->table, &offer->changes, &column->bytes);
    *proposal = (gs_proposal){
        .question = gs_buffer_text(&offer->question),
        .members = gs_buffer_text(&column->bytes),
        .gain = offer->worth,
        .joins_left = GS_MAX(offer->joins_left, offer->changes.count),
        .quotes_value = offer->quotes_value,
    };
    return GS_OK;
}

/* Returns why the program cannot be house style, or NULL. */
static const char *spread_program(gs_column *column, gs_text program, bool reverse,
                                  gs_offer *offer) {
    gs_put_string(&column->heap, &offer->question, "style ");
    const char *fault = gs_programs_spread(column->programs, program, reverse, offer);
    gs_style_screen(&column->relations, &offer->changes);
    return fault;
}

static gs_status find_all(gs_column *column, gs_text question, bool to_reverse, const gs_stop *stop,
                          gs_offer *offer) {
    if (gs_is_type_rule(question)) {
        gs_put_text(&column->heap, &offer->question, question);
        gs_type_match(&column->type, question, offer);
        return GS_OK;
    }
    if (gs_sort_of_rule(question) == GS_EDIT_RULE)
        return gs_edits_match(column->edits, question, to_reverse, stop, offer);
    if (gs_sort_of_rule(question) == GS_EXACT_RULE) {
        gs_exact_match(&column->table, question, offer);
        return GS_OK;
    }
    gs_status status = GS_OK;
    if (gs_sort_of_rule(question) == GS_PROGRAM_RULE) {
        status = gs_programs_match(column->programs, question, stop, offer);
    } else if (gs_take_program_style(&question)) {
        spread_program(column, question, false, offer);
    } else {
        gs_style_match(&column->relations, &column->spared, question, offer);
    }
    gs_type_prepare(&column->type, &offer->changes);
    gs_settle(&column->guard, &offer->changes, NULL);
    return status;
}

gs_status gs_match_rule(gs_column *column, gs_text question, bool to_reverse, const gs_stop *stop,
                        gs_offer *offer) {
    gs_text provisos = gs_take_provisos(&question);
    if (!gs_edits_know_habits(column->edits, stop))
        return GS_STOPPED;
    gs_status status = find_all(column, question, to_reverse, stop, offer);
    gs_apply_provisos(&column->relations, &column->rejections, provisos, offer);
    return status;
}

gs_status gs_column_match(gs_column *column, gs_text question, const gs_stop *stop,
                          gs_proposal *proposal) {
    GS_ENTER(column);
    const char *fault = gs_rule_fault(&column->heap, question);
    if (fault)
        return gs_refuse(column, GS_BAD_RULE, fault);
    gs_table_refresh(&column->table);
    gs_status status = gs_match_rule(column, question, false, stop, gs_blank_offer(&column->offer));
    return status == GS_OK ? gs_hand_over(column, proposal) : status;
}

/* Returns why the change cannot be spread, or NULL. */
static const char *spread(gs_column *column, gs_text question, const gs_changes *applied,
                          bool reverse, gs_offer *offer) {
    if (gs_sort_of_rule(question) == GS_STYLE_RULE)
        return "it is house style already";
    if (gs_sort_of_rule(question) == GS_EXACT_RULE)
        return "it reaches the whole column already";
    if (gs_is_type_rule(question))
        return gs_type_spread(&column->type, question, offer);
    gs_buffer rule = {0};
    const char *fault;
    if (gs_sort_of_rule(question) != GS_PROGRAM_RULE) {
        fault = gs_style_learn(&column->relations, question, applied, &rule);
    } else if (!(fault = spread_program(column, question, reverse, offer))) {
        return NULL;
    } else if (gs_style_learn_values(&column->relations, applied, &rule)) {
        fault = NULL;
        gs_blank_offer(offer);
    }
    if (!fault)
        gs_style_match(&column->relations, &column->spared, gs_buffer_text(&rule), offer);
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
    gs_edits_know_habits(column->edits, NULL);
    const char *fault = gs_rule_fault(&column->heap, question);
    if (!fault)
        fault = spread(column, gs_without_provisos(question), &changes, applied->reverse,
                       gs_blank_offer(&column->offer));
    GS_RELEASE(&column->heap, changes);
    if (fault)
        return gs_refuse(column, GS_BAD_RULE, fault);
    if (!gs_is_type_rule(question))
        gs_settle(&column->guard, &column->offer.changes, NULL);
    return gs_hand_over(column, proposal);
}

gs_status gs_column_spread(gs_column *column, gs_text question, const gs_choice *applied,
                           gs_proposal *proposal) {
    GS_ENTER(column);
    return offer_style(column, question, applied, proposal);
}
