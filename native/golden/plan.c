/* What a plan states, which comes before any guess. */
#include "golden/cells.h"
#include "golden/profile.h"

const gs_fact *gs_stated(const gs_plan *plan, uint32_t column, gs_fact_kind kind) {
    for (uint32_t i = 0; i < plan->fact_count; i++)
        if (plan->facts[i].kind == kind && plan->facts[i].column == column)
            return &plan->facts[i];
    return NULL;
}

bool gs_is_stated(const gs_plan *plan, uint32_t column, gs_fact_kind kind, gs_text text) {
    for (uint32_t i = 0; i < plan->fact_count; i++)
        if (plan->facts[i].kind == kind && plan->facts[i].column == column &&
            gs_equal_loosely(plan->facts[i].text, text))
            return true;
    return false;
}

/* The column's chain, unless it is tied to other columns or in none. */
static const gs_chain *own_chain(const gs_plan *plan, uint32_t column) {
    for (uint32_t c = 0; c < plan->chain_count; c++)
        if (plan->chains[c].column_count == 1 && *plan->chains[c].columns == column)
            return &plan->chains[c];
    return NULL;
}

bool gs_is_free(const gs_plan *plan, uint32_t column) {
    const gs_chain *chain = own_chain(plan, column);
    return chain && chain->rules->kind == GS_TRUTH_DISCOVERY &&
           chain->rules[chain->rule_count - 1].kind != GS_ALL_DISTINCT &&
           !gs_stated(plan, column, GS_FACT_APART);
}

void gs_set_copying(gs_heap *heap, gs_column_habits *habits, uint32_t a, uint32_t b,
                    uint8_t strength) {
    if (!habits->copying && strength)
        habits->copying = GS_NEW(heap, uint8_t, GS_MOST_COPIERS *GS_MOST_COPIERS);
    if (habits->copying && a != b && GS_MAX(a, b) < GS_MOST_COPIERS)
        habits->copying[a * GS_MOST_COPIERS + b] = habits->copying[b * GS_MOST_COPIERS + a] =
            strength;
}

static void obey(const gs_golden *golden, gs_heap *heap, const gs_fact *fact) {
    gs_column_habits *habits = &golden->columns[fact->column];
    uint32_t one = gs_pool_find(&golden->sources.texts, fact->text);
    gs_fact_kind kind = fact->kind;
    if (kind == GS_FACT_COPIES)
        gs_set_copying(heap, habits, one, gs_pool_find(&golden->sources.texts, fact->other_text),
                       GS_FULL_COPY);
    for (uint32_t a = 0; kind == GS_FACT_INDEPENDENT && a < GS_MOST_COPIERS; a++)
        for (uint32_t b = 0; (!fact->text.size || a == one) && b < GS_MOST_COPIERS; b++)
            gs_set_copying(heap, habits, a, b, 0);
    if (kind == GS_FACT_FOLLOWS && fact->other_column != fact->column &&
        own_chain(golden->plan, fact->column))
        habits->lead = fact->other_column, habits->traits |= GS_NEVER_FILLS;
    if (kind == GS_FACT_MEASURE || kind == GS_FACT_CODE)
        gs_set_trait(habits, GS_MEASURES, kind == GS_FACT_MEASURE && habits->nearness);
    if (kind == GS_FACT_SHORTENED || kind == GS_FACT_COMPLETE)
        gs_set_trait(habits, GS_DROPS_WORDS | GS_CLIPS_WORDS, kind == GS_FACT_SHORTENED);
    if (kind == GS_FACT_SHORTENED)
        gs_set_trait(habits, GS_ADDS_WORDS, false);
    if (kind == GS_FACT_DECIMAL_COMMA || kind == GS_FACT_DECIMAL_POINT) {
        gs_set_trait(habits, GS_SHOWS_COMMA, kind == GS_FACT_DECIMAL_COMMA);
        gs_set_trait(habits, GS_SHOWS_POINT, kind == GS_FACT_DECIMAL_POINT);
    }
    habits->traits |= kind == GS_FACT_EXACT ? GS_COMPARED_EXACTLY : 0;
}

void gs_obey_plan(const gs_golden *golden, gs_heap *heap, uint32_t column) {
    const gs_plan *plan = golden->plan;
    gs_column_habits *habits = &golden->columns[column];
    if (habits->lead != GS_NONE &&
        (!gs_is_free(plan, column) || gs_stated(plan, habits->lead, GS_FACT_APART)))
        habits->lead = GS_NONE;
    /* Copiers that are named come last, so that they hold among sources that are independent. */
    for (int copies = 0; copies < 2; copies++)
        for (const gs_fact *fact = plan->facts; fact && fact < plan->facts + plan->fact_count;
             fact++)
            if (fact->column == column && (fact->kind == GS_FACT_COPIES) == copies)
                obey(golden, heap, fact);
}
