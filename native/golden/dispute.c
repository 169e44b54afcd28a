/* From a cluster's cells to its forms and values. */
#include "golden/dispute.h"

#include "base/sort.h"

gs_cluster_view gs_no_cluster(gs_heap *heap, const gs_golden *golden, const gs_clustered *records) {
    gs_cluster_view cluster = {heap, golden, records,
                               .disputes = GS_NEW(heap, gs_dispute, golden->plan->column_count)};
    gs_spellings *spellings = GS_NEW(heap, gs_spellings, golden->plan->column_count);
    for (uint32_t column = 0; column < golden->plan->column_count; column++) {
        spellings[column] = gs_no_spellings(heap, golden, column);
        cluster.disputes[column].spellings = &spellings[column];
    }
    return cluster;
}

gs_cluster_view gs_view_beside(const gs_cluster_view *first) {
    uint32_t columns = first->golden->plan->column_count;
    gs_cluster_view other = {first->heap, first->golden,
                             .disputes = GS_NEW(first->heap, gs_dispute, columns)};
    for (uint32_t column = 0; column < columns; column++)
        other.disputes[column].spellings = first->disputes[column].spellings;
    return other;
}

void gs_enter_cluster(gs_cluster_view *cluster, gs_list members) {
    cluster->members = members;
    cluster->voice_of.count = cluster->source_of.count = 0;
    while (cluster->everyone.count < members.count)
        GS_PUSH(cluster->heap, cluster->everyone, cluster->everyone.count);
}

void gs_find_voices(gs_cluster_view *c) {
    if (c->voice_of.count)
        return;
    c->ids.count = 0;
    for (uint32_t member = 0; member < c->members.count; member++) {
        gs_text name = gs_cell_at(&c->records->sources, c->members.items[member]);
        uint32_t voice = c->source_of.count, source = GS_NONE;
        if (name.size) {
            uint32_t id = gs_pool_add(c->heap, &c->source_names, name);
            if (id == c->known_as.count) {
                GS_PUSH(c->heap, c->known_as, gs_pool_find(&c->golden->sources.texts, name));
                GS_PUSH(c->heap, c->voice_of_name, GS_NONE);
            }
            if (c->voice_of_name.items[id] == GS_NONE) {
                c->voice_of_name.items[id] = voice;
                GS_PUSH(c->heap, c->ids, id);
            }
            voice = c->voice_of_name.items[id], source = c->known_as.items[id];
        }
        if (voice == c->source_of.count)
            GS_PUSH(c->heap, c->source_of, source);
        GS_PUSH(c->heap, c->voice_of, voice);
    }
    GS_EACH(uint32_t, id, c->ids) {
        c->voice_of_name.items[*id] = GS_NONE;
    }
}

/* A type may take `115` and `115000` for one amount in two units. With no unit written beside them,
 * one of their sources is as likely to be wrong, and that is for a steward to say. */
static bool is_dispute_of_scale(const gs_dispute *d) {
    const gs_form *forms = d->forms.items;
    bool found = false;
    for (uint32_t i = 0; i < d->forms.count; i++) {
        const gs_quantity *a = forms[i].spelling->quantity;
        if (a->kind != GS_AMOUNT || !gs_is_bare_amount(&a->number) ||
            d->forms.count > GS_MOST_COMPARED)
            return false;
        for (uint32_t j = 0; j < i; j++) {
            const gs_number *b = &forms[j].spelling->quantity->number;
            found |= forms[i].key && forms[i].key == forms[j].key &&
                     a->number.exponent != b->exponent &&
                     !memcmp(a->number.digits, b->digits, sizeof b->digits) &&
                     a->number.ambiguous == b->ambiguous;
        }
    }
    return found;
}

/* Spellings outlive a cluster, so each is lent its form's number only while the forms are found. */
void gs_find_forms(gs_cluster_view *cluster, gs_dispute *d) {
    if (d->has_forms)
        return;
    d->has_forms = true;
    uint32_t column = d->spellings->column;
    const gs_typed *typed = cluster->records->typed;
    GS_RESIZE(cluster->heap, d->form_of, d->texts.count);
    d->forms.count = 0;
    gs_spelling *s = NULL;
    for (uint32_t member = 0; member < d->texts.count; member++) {
        gs_text text = d->texts.items[member];
        d->form_of.items[member] = GS_NONE;
        if (!text.size)
            continue;
        if (!s || !gs_text_equal(text, s->text))
            s = gs_spelling_of(d->spellings, text);
        if (s->form >= d->forms.count || d->forms.items[s->form].spelling != s) {
            s->form = d->forms.count;
            GS_PUSH(cluster->heap, d->forms, (gs_form){s, .member = member, .is_impossible = true});
        }
        gs_form *form = &d->forms.items[d->form_of.items[member] = s->form];
        uint32_t record = cluster->members.items[d->holders.items[member]];
        gs_text key = typed ? gs_cell_at(&typed[column].keys, record) : GS_TEXT("");
        form->records++;
        form->key = key.size ? GS_MAX(form->key, gs_text_hash(key) | 1) : form->key;
        form->is_impossible &= gs_is_impossible(cluster->records, column, record);
    }
    if (typed && is_dispute_of_scale(d))
        GS_EACH(gs_form, form, d->forms) {
            form->key = 0;
        }
}

static int commoner(uint32_t records_a, const gs_spelling *a, uint32_t records_b,
                    const gs_spelling *b) {
    return records_a != records_b ? GS_COMPARE(records_b, records_a)
                                  : gs_text_compare(a->text, b->text);
}

static uint64_t key_of(const gs_form *form) {
    return form->key ? form->key : form->spelling->key;
}

static int by_key(const void *a, const void *b, const void *context) {
    const gs_form *forms = context, *x = forms + *(const uint32_t *)a,
                  *y = forms + *(const uint32_t *)b;
    int order = GS_COMPARE(key_of(x), key_of(y));
    return order ? order : commoner(x->records, x->spelling, y->records, y->spelling);
}

static int by_records(const void *a, const void *b, const void *context) {
    (void)context;
    const gs_value *x = a, *y = b;
    return commoner(x->records, x->spelling, y->records, y->spelling);
}

/* Sorts the values, and points the forms at their new places. */
static void sort_values(gs_cluster_view *cluster, gs_dispute *d) {
    GS_RESIZE(cluster->heap, cluster->ids, d->values.count);
    GS_SORT(cluster->heap, d->values, by_records, NULL);
    for (uint32_t value = 0; value < d->values.count; value++)
        cluster->ids.items[d->forms.items[d->values.items[value].form].value] = value;
    GS_EACH(gs_form, form, d->forms) {
        form->value = cluster->ids.items[form->value];
    }
}

static void pool_by_key(gs_cluster_view *cluster, gs_dispute *d) {
    GS_RESIZE(cluster->heap, cluster->ids, d->forms.count);
    memcpy(cluster->ids.items, cluster->everyone.items, d->forms.count * sizeof(uint32_t));
    GS_SORT(cluster->heap, cluster->ids, by_key, d->forms.items);
    GS_EACH(uint32_t, id, cluster->ids) {
        gs_form *form = &d->forms.items[*id];
        if (id == cluster->ids.items || key_of(form) != key_of(&d->forms.items[id[-1]]))
            GS_PUSH(cluster->heap, d->values, (gs_value){form->spelling, *id, .key = form->key});
        d->values.items[form->value = d->values.count - 1].records += form->records;
    }
}

/* A value joins the commonest group whose every member it is the same as. So `8:30` may join
 * `1 May 8:30`, but does not bring `2 May 8:30` along. */
static bool pool_by_meaning(gs_dispute *d) {
    uint32_t count = gs_compared(d), group_of[GS_MOST_COMPARED];
    gs_value *values = d->values.items;
    bool merged = false;
    for (uint32_t v = 0; v < count; v++) {
        group_of[v] = v;
        for (uint32_t group = 0; group < v && group_of[v] == v; group++) {
            bool fits = group_of[group] == group;
            for (uint32_t other = group; other < v && fits; other++)
                fits = group_of[other] != group ||
                       (!(values[v].key && values[other].key) &&
                        gs_is_same_value(d->spellings, values[v].spelling, values[other].spelling));
            if (fits)
                group_of[v] = group, merged = true;
        }
    }
    if (!merged)
        return false;
    uint32_t kept = 0, place[GS_MOST_COMPARED], before = d->values.count;
    for (uint32_t v = 0; v < before; v++)
        if (v < count && group_of[v] != v) {
            values[place[v] = place[group_of[v]]].records += values[v].records;
        } else {
            if (v < count)
                place[v] = kept;
            values[kept++] = values[v];
        }
    d->values.count = kept;
    GS_EACH(gs_form, form, d->forms) {
        form->value = form->value < count ? place[form->value] : form->value - (before - kept);
    }
    return true;
}

void gs_pool_forms(gs_cluster_view *cluster, gs_dispute *d) {
    if (d->pooled)
        return;
    d->pooled = true;
    d->values.count = 0;
    gs_find_forms(cluster, d);
    if (!d->forms.count)
        return;
    pool_by_key(cluster, d);
    sort_values(cluster, d);
    if (pool_by_meaning(d))
        sort_values(cluster, d);
    GS_RESIZE(cluster->heap, d->relations, gs_compared(d) * gs_compared(d));
    memset(d->relations.items, 0, d->relations.count * sizeof(gs_kinship));
}

const gs_kinship *gs_kinship_of(gs_dispute *d, uint32_t from, uint32_t to) {
    gs_kinship *relation = &d->relations.items[from * gs_compared(d) + to];
    const gs_kinship *reverse = &d->relations.items[to * gs_compared(d) + from];
    const gs_value *a = &d->values.items[from], *b = &d->values.items[to];
    uint32_t traits = d->spellings->habits->traits;
    if (relation->known || from == to || traits & GS_COMPARED_EXACTLY)
        return relation;
    relation->known = true;
    relation->is_partial = gs_is_partial_copy(d->spellings, a->spelling, b->spelling);
    if (relation->is_partial)
        relation->completion = (gs_completion){.holds = true, .clips = true};
    /* `Opted in` and `Not opted in` are both values of the column, in their own right. */
    if (relation->is_partial || (a->spelling->is_category && b->spelling->is_category))
        return relation;
    relation->completion = gs_completion_of(d->spellings, a->spelling, b->spelling);
    bool timed = a->spelling->quantity->kind == GS_MOMENT &&
                 b->spelling->quantity->kind == GS_MOMENT &&
                 a->spelling->quantity->moment.hour != GS_MISSING;
    if (reverse->known && !reverse->is_partial)
        relation->slips = reverse->slips;
    else if (!(traits & GS_MEASURES) && !timed)
        relation->slips = (uint8_t)gs_slips_between(a->spelling, b->spelling);
    return relation;
}

static bool only_clips(const gs_kinship *relation) {
    return relation->completion.holds && !relation->completion.added;
}

bool gs_are_akin(gs_dispute *d, uint32_t a, uint32_t b) {
    if (a == b || GS_MAX(a, b) >= gs_compared(d))
        return a == b;
    /* `12 Elm St` is not a slip for `14 Elm St`. */
    const gs_spelling *x = d->values.items[a].spelling, *y = d->values.items[b].spelling;
    return only_clips(gs_kinship_of(d, a, b)) || only_clips(gs_kinship_of(d, b, a)) ||
           (gs_kinship_of(d, a, b)->slips && x->numbers == y->numbers);
}

bool gs_are_related(gs_dispute *d, uint32_t a, uint32_t b) {
    return gs_are_akin(d, a, b) ||
           (GS_MAX(a, b) < gs_compared(d) &&
            (gs_kinship_of(d, a, b)->completion.holds || gs_kinship_of(d, b, a)->completion.holds));
}
