/* Finding a group: the best one, a rule's, or an approved change as house style. */
#include "column/column.h"

static gs_offer *blank_offer(gs_column *column) {
    gs_offer *offer = &column->offer;
    gs_table_refresh(&column->table);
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

static gs_status propose(gs_column *column, gs_text passing_over, const gs_stop *stop,
                         gs_proposal *proposal) {
    gs_pool questions = {0};
    read_lines(&column->heap, passing_over, &questions);
    gs_request request = {&questions, 0, stop};
    gs_status status = gs_programs_best(column->programs, &request, blank_offer(column));
    gs_pool_release(&column->heap, &questions);
    if (status != GS_OK)
        return status;
    gs_settle(&column->guard, &column->offer.changes, NULL);
    return hand_over(column, proposal);
}

gs_status gs_column_propose(gs_column *column, gs_text passing_over, const gs_stop *stop,
                            gs_proposal *proposal) {
    GS_ENTER(column);
    return propose(column, passing_over, stop, proposal);
}

gs_status gs_column_match(gs_column *column, gs_text question, const gs_stop *stop,
                          gs_proposal *proposal) {
    GS_ENTER(column);
    const char *fault = gs_rule_fault(&column->heap, question);
    if (fault)
        return gs_refuse(column, GS_BAD_RULE, fault);
    gs_status status = gs_programs_match(column->programs, question, stop, blank_offer(column));
    if (status != GS_OK)
        return status;
    gs_settle(&column->guard, &column->offer.changes, NULL);
    return hand_over(column, proposal);
}

gs_status gs_column_spread(gs_column *column, gs_text question, const gs_choice *applied,
                           gs_proposal *proposal) {
    GS_ENTER(column);
    const char *fault = gs_rule_fault(&column->heap, question);
    if (!fault)
        fault =
            gs_programs_spread(column->programs, question, applied->reverse, blank_offer(column));
    if (fault)
        return gs_refuse(column, GS_BAD_RULE, fault);
    gs_settle(&column->guard, &column->offer.changes, NULL);
    return hand_over(column, proposal);
}

const char *gs_rule_fault(gs_heap *heap, gs_text question) {
    return gs_programs_check_rule(heap, question);
}

static gs_status check_rule(gs_heap *heap, gs_text question, const char **cause) {
    if (GS_OUT_OF_MEMORY(heap))
        return GS_NO_MEMORY;
    *cause = gs_rule_fault(heap, question);
    return *cause ? GS_BAD_RULE : GS_OK;
}

gs_status gs_rule_check(gs_text question, const char **cause) {
    gs_heap heap;
    gs_heap_open(&heap);
    gs_status status = check_rule(&heap, question, cause);
    gs_heap_close(&heap);
    return status;
}
