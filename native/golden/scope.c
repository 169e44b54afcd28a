/* Which choices may differ between two versions of the same records.
 *
 * A column's new values move its own chain, the chains that read it, and the columns that are
 * linked to those. Any other column has a say only through the records' losses, which go by the
 * originals, or by a clash.
 */
#include "golden/decision.h"

static bool are_same_cells(const gs_cells *a, const gs_cells *b) {
    return a->first == b->first && a->validity == b->validity && a->offsets == b->offsets &&
           a->bytes == b->bytes && a->long_offsets == b->long_offsets;
}

static bool is_shared(const gs_clustered versions[2], uint32_t column) {
    const gs_typed none = {0}, *a = versions[0].typed ? &versions[0].typed[column] : &none,
                   *b = versions[1].typed ? &versions[1].typed[column] : &none;
    return are_same_cells(&versions[0].columns[column], &versions[1].columns[column]) &&
           are_same_cells(&a->keys, &b->keys) && a->impossible == b->impossible;
}

/* False if it was in scope already. */
static bool include(gs_scope *scope, uint32_t column) {
    return !scope->has[column] && (scope->has[column] = true);
}

/* With all its columns, if the scope has one of them or it reads a changed one. */
static bool include_chain(gs_scope *scope, const gs_clustered versions[2], const gs_chain *chain) {
    bool moved = false, grew = false;
    for (uint32_t at = 0; at < chain->column_count; at++)
        moved |= scope->has[chain->columns[at]];
    for (uint32_t at = 0; at < chain->rule_count; at++)
        moved |= (gs_reads_dates(&chain->rules[at]) || gs_reads_numbers(&chain->rules[at])) &&
                 !is_shared(versions, chain->rules[at].column);
    for (uint32_t at = 0; moved && at < chain->column_count; at++)
        grew |= include(scope, chain->columns[at]);
    return grew;
}

gs_scope gs_scope_of(gs_heap *heap, const gs_golden *golden, const gs_clustered versions[2]) {
    const gs_plan *plan = golden->plan;
    gs_scope scope = {GS_NEW(heap, bool, plan->column_count), {0}};
    for (uint32_t column = 0; column < plan->column_count; column++)
        if (!is_shared(versions, column) && include(&scope, column))
            GS_PUSH(heap, scope.changed, column);
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t chain = 0; chain < plan->chain_count; chain++)
            grew |= include_chain(&scope, versions, &plan->chains[chain]);
        for (uint32_t column = 0; column < plan->column_count; column++) {
            uint32_t lead = golden->columns[column].lead;
            if (lead != GS_NONE && scope.has[lead] != scope.has[column])
                grew |= include(&scope, scope.has[lead] ? column : lead);
        }
    }
    return scope;
}

bool gs_versions_differ(const gs_scope *scope, const gs_clustered versions[2], gs_list members) {
    GS_EACH(const uint32_t, column, scope->changed) {
        for (const uint32_t *record = members.items; record < members.items + members.count;
             record++)
            if (!gs_text_equal(gs_cell_at(&versions[0].columns[*column], *record),
                               gs_cell_at(&versions[1].columns[*column], *record)))
                return true;
    }
    return false;
}

/* Of very many forms, it is taken to be one. */
static bool has_form(const gs_dispute *d, gs_text text) {
    bool found = d->forms.count > GS_MOST_COMPARED;
    for (uint32_t form = 0; !found && form < d->forms.count; form++)
        found = gs_text_equal(text, d->forms.items[form].spelling->text);
    return found;
}

/* Whether the two could have one golden value, or close calls that go together. */
static bool may_clash(const gs_chooser *chooser, uint32_t decided, uint32_t other) {
    const gs_cluster_view *c = &chooser->cluster;
    gs_text first = {0};
    bool is_disputed = false, overlaps = false;
    for (uint32_t member = 0; member < c->members.count; member++) {
        gs_text text = gs_cell_at(&c->records->columns[other], c->members.items[member]);
        if (!text.size || gs_text_equal(text, first))
            continue;
        is_disputed = first.size;
        first = first.size ? first : text;
        overlaps = overlaps || has_form(&c->disputes[decided], text);
    }
    return is_disputed &&
           (overlaps || gs_may_be_linked(chooser, decided) || gs_may_be_linked(chooser, other));
}

bool gs_stays_in_scope(const gs_chooser *chooser) {
    const gs_scope *scope = chooser->scope;
    uint32_t columns = chooser->cluster.golden->plan->column_count;
    GS_EACH(const uint32_t, column, scope->changed) {
        if (chooser->chain_of[*column] != GS_NONE && !gs_loses_as_originals(chooser, *column))
            return false;
    }
    for (uint32_t column = 0; column < columns; column++) {
        const gs_dispute *d = &chooser->cluster.disputes[column];
        if (!scope->has[column] || !d->credited || d->values.count < 2)
            continue;
        for (uint32_t other = 0; other < columns; other++)
            if (!scope->has[other] && may_clash(chooser, column, other))
                return false;
    }
    return true;
}
