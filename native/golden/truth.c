/* The rule `truth_discovery`: first the value with the most support, then its soundest form. */
#include "base/unicode.h"
#include "golden/arithmetic.h"
#include "golden/decision.h"
#include "golden/tuning.h"
#include "words/soundness.h"

static bool is_discovered(const gs_chooser *chooser, uint32_t column) {
    return chooser->cluster.golden->columns[column].discovers &&
           chooser->chain_of[column] != GS_NONE;
}

/* A type speaks only of today's values, so it has no say in judging the records: a review of one
 * column must not move the others. */
static bool is_as_given(const gs_chooser *chooser, uint32_t column) {
    const gs_cluster_view *now = &chooser->cluster;
    const gs_typed *typed = now->records->typed;
    if (typed && (typed[column].keys.count || typed[column].impossible) &&
        !now->disputes[column].unanimous)
        return false;
    for (uint32_t i = 0; now->records->originals && i < now->members.count; i++)
        if (!gs_text_equal(gs_cell_at(&now->records->columns[column], now->members.items[i]),
                           gs_cell_at(&now->records->originals[column], now->members.items[i])))
            return false;
    return true;
}

bool gs_loses_as_originals(const gs_chooser *chooser, uint32_t column) {
    const gs_dispute *d = &chooser->cluster.disputes[column];
    for (uint32_t member = 0; d->unanimous && member < d->faults.count; member++)
        if (d->faults.items[member])
            return false; /* perhaps by its type */
    return d->filled;
}

static void clear_losses(gs_chooser *chooser, gs_losses *sums) {
    GS_RESIZE(chooser->cluster.heap, *sums, chooser->cluster.members.count);
    memset(sums->items, 0, sums->count * sizeof *sums->items);
}

static void count_losses(gs_chooser *chooser, gs_cluster_view *c, uint32_t column,
                         gs_losses *sums) {
    gs_dispute *d = &c->disputes[column];
    int64_t best = 0, *losses = chooser->losses.items + (size_t)column * c->members.count;
    if (!d->unanimous)
        gs_pool_forms(c, d);
    if ((d->judged = !d->unanimous && d->values.count > 1)) {
        gs_weigh(c, d, gs_everyone(c));
        gs_add_hints(d);
        best = d->values.items[gs_strongest(d)].score;
    }
    for (uint32_t member = 0; member < c->members.count; member++) {
        losses[member] =
            !d->texts.items[member].size ? (int64_t)(GS_WHOLE * LOSS_OF_A_BLANK)
            : !d->judged ? 0
                         : GS_MIN(best - d->values.items[gs_value_of(d, member)].score, GS_WHOLE);
        sums->items[member] += losses[member];
    }
}

/* Most clusters have no close call, so the originals are only read once there is one. */
void gs_judge_records(gs_chooser *chooser) {
    gs_heap *heap = chooser->cluster.heap;
    uint32_t columns = chooser->cluster.golden->plan->column_count;
    uint32_t count = chooser->cluster.members.count;
    gs_enter_cluster(&chooser->as_given, chooser->cluster.members);
    GS_RESIZE(heap, chooser->losses, (size_t)columns * count);
    clear_losses(chooser, &chooser->record_losses);
    chooser->lacks_outside = chooser->scope;
    chooser->unjudged.count = 0;
    for (uint32_t column = 0; column < columns; column++) {
        if (!gs_is_in_scope(chooser, column) || !is_discovered(chooser, column) ||
            !chooser->cluster.disputes[column].filled)
            continue;
        if (is_as_given(chooser, column))
            count_losses(chooser, &chooser->cluster, column, &chooser->record_losses);
        else
            GS_PUSH(heap, chooser->unjudged, column);
    }
}

/* They are the same in both versions, so this is done once for a cluster. */
static void judge_outside(gs_chooser *chooser) {
    clear_losses(chooser, &chooser->outside_losses);
    for (uint32_t column = 0; column < chooser->cluster.golden->plan->column_count; column++) {
        gs_cluster_view *c = &chooser->cluster;
        if (gs_is_in_scope(chooser, column) || !is_discovered(chooser, column) ||
            !gs_gather(c, column)->filled)
            continue;
        if (!is_as_given(chooser, column))
            gs_gather(c = &chooser->as_given, column);
        count_losses(chooser, c, column, &chooser->outside_losses);
    }
}

static void judge_rest(gs_chooser *chooser) {
    GS_EACH(uint32_t, column, chooser->unjudged) {
        gs_gather(&chooser->as_given, *column);
        count_losses(chooser, &chooser->as_given, *column, &chooser->record_losses);
    }
    chooser->unjudged.count = 0;
    if (!chooser->lacks_outside)
        return;
    if (!chooser->outside_losses.count)
        judge_outside(chooser);
    for (uint32_t member = 0; member < chooser->record_losses.count; member++)
        chooser->record_losses.items[member] += chooser->outside_losses.items[member];
    chooser->lacks_outside = false;
}

/* A record that slips in its other columns is the likelier to have slipped in this one. Of
 * `ellven, seven fills` and `ellen, seven hills`, the name tells which suburb is right. */
static void credit_records(gs_chooser *chooser, uint32_t column, gs_list voters) {
    gs_dispute *d = &chooser->cluster.disputes[column];
    if (!d->owes_credit)
        return;
    d->owes_credit = false;
    judge_rest(chooser);
    const int64_t *here = chooser->losses.items + (size_t)column * d->texts.count;
    int64_t losses[GS_MOST_COMPARED], least = INT64_MAX;
    for (uint32_t v = 0; v < gs_compared(d); v++)
        losses[v] = INT64_MAX;
    for (const uint32_t *member = voters.items; member < voters.items + voters.count; member++) {
        uint32_t v = gs_value_of(d, *member);
        if (v < gs_compared(d) && d->values.items[v].votes) {
            losses[v] = GS_MIN(losses[v], chooser->record_losses.items[*member] - here[*member]);
            least = GS_MIN(least, losses[v]);
        }
    }
    for (uint32_t v = 0; v < gs_compared(d); v++)
        if (losses[v] != INT64_MAX)
            d->values.items[v].score +=
                (int64_t)(GS_WHOLE * RECORD_CREDIT *
                          (1 - gs_squash((double)(losses[v] - least), GS_WHOLE / 2)));
}

void gs_pay_credit(gs_chooser *chooser, const gs_narrowing *decision) {
    credit_records(chooser, *decision->chain->columns,
                   (gs_list){decision->heard.items, decision->heard.count});
}

/* `JOHN SMITH` and `john smith` in a column of mixed case, but not `NY` or `IBM`. */
static bool has_lost_case(const gs_spellings *all, const gs_spelling *s) {
    return all->habits->traits & GS_OF_MIXED_CASE && !s->quantity->kind && s->casing &&
           gs_soundness_of_case(gs_words_of(all, s)) < 2;
}

/* `02134` for `2134`, and `54321` for `54321.0`: a code has the column's shape. */
static uint32_t usualness_as_code(const gs_column_habits *habits, const gs_spelling *s) {
    const gs_number *n = &s->quantity->number;
    if (s->quantity->kind != GS_AMOUNT || habits->traits & GS_MEASURES ||
        n->value != floor(n->value))
        return 0;
    return 4 * gs_clusters_with(&habits->counts[GS_KNOWN_SHAPES], s->shape) + 2 * (n->step == 1) +
           n->padded;
}

static uint32_t parts_of(const gs_spelling *s) {
    const gs_moment *m = &s->quantity->moment;
    if (s->quantity->kind == GS_AMOUNT)
        return s->quantity->number.after.size || s->quantity->number.before.size;
    return s->quantity->kind != GS_MOMENT ? 0
                                          : (uint32_t)(m->year != GS_MISSING) +
                                                (m->month != GS_MISSING) + !s->quantity->unsure;
}

/* Systems drop that of `O'Dowd`, and none makes one up. */
static int64_t apostrophes_in(gs_text text) {
    int64_t count = 0;
    for (size_t at = 0; at < text.size;) {
        bool after_letter = at && gs_class_of((uint8_t)text.bytes[at - 1]) >= GS_UPPER;
        uint32_t point = gs_decode(text, &at);
        count += after_letter && at < text.size && (point == '\'' || point == 0x2019);
    }
    return count;
}

/* Commas and colons between words, which are lost more often than they are made up. */
static int64_t pauses_in(const gs_spellings *all, const gs_spelling *s) {
    gs_reading reading = gs_words_of(all, s);
    int64_t count = 0;
    for (uint32_t at = 1; at < reading.count; at++) {
        gs_text gap = gs_lexicon_text(&all->lexicon, reading.words[at].gap);
        count += gs_text_equal(gap, GS_TEXT(", ")) || gs_text_equal(gap, GS_TEXT(": "));
    }
    return count;
}

/* In the letter case that its type gives it, as `bo@example.org` is beside `BO@EXAMPLE.ORG`. */
static bool has_case_of_key(const gs_form *form, const gs_form *other) {
    return form->key && form->spelling->casing != other->spelling->casing &&
           form->key == (gs_text_hash(form->spelling->text) | 1) &&
           form->spelling->text.size == other->spelling->text.size;
}

int gs_compare_forms(const gs_spellings *all, const gs_form *a, const gs_form *b) {
    const gs_column_habits *habits = all->habits;
    const gs_spelling *x = a->spelling, *y = b->spelling;
    const gs_counts *shapes = &habits->counts[GS_KNOWN_SHAPES];
    bool are_quantities = x->quantity->kind && y->quantity->kind; /* unlike `14 Elm Road` */
    int64_t leads[] = {
        y->damage - x->damage,
        has_case_of_key(a, b) - has_case_of_key(b, a),
        has_lost_case(all, y) - has_lost_case(all, x),
        y->has_remark - x->has_remark,
        are_quantities * ((int64_t)parts_of(x) - parts_of(y)),
        are_quantities * ((int64_t)usualness_as_code(habits, x) - usualness_as_code(habits, y)),
        (a->votes + GRAIN / 2) / GRAIN - (b->votes + GRAIN / 2) / GRAIN,
        (x->casing == GS_CAPITALIZED) - (y->casing == GS_CAPITALIZED),
        (int64_t)x->accents - y->accents,
        apostrophes_in(x->text) - apostrophes_in(y->text),
        (int64_t)gs_clusters_with(shapes, x->shape) - gs_clusters_with(shapes, y->shape),
        x->key == y->key ? pauses_in(all, x) - pauses_in(all, y) : 0,
        (int64_t)gs_glued_words_in(gs_words_of(all, y)) - gs_glued_words_in(gs_words_of(all, x)),
        (int64_t)y->text.size - (int64_t)x->text.size};
    for (size_t i = 0; i < GS_LENGTH(leads); i++)
        if (leads[i])
            return leads[i] > 0 ? 1 : -1;
    return gs_text_compare(y->text, x->text);
}

/* A source that the profile has never seen does not win alone against one that it knows. */
static bool is_hearsay(const gs_cluster_view *c, const gs_dispute *d, uint32_t member) {
    const gs_value *value = &d->values.items[gs_value_of(d, member)];
    if (value->has_known_source || value->voices > 1 ||
        value->support >= value->votes + GS_WHOLE / 2 ||
        !gs_cell_at(&c->records->sources, c->members.items[member]).size)
        return false;
    for (uint32_t v = 0; v < gs_compared(d); v++)
        if (d->values.items[v].has_known_source)
            return true;
    return false;
}

/* Whether the records' credit could change which value has the highest mark. */
static bool is_close(const gs_cluster_view *c, const gs_dispute *d, const gs_ids *running) {
    uint32_t best = GS_NONE;
    int64_t first = INT64_MIN, second = INT64_MIN;
    GS_EACH(uint32_t, member, *running) {
        uint32_t v = gs_value_of(d, *member);
        if (v == GS_NONE || v == best || !d->values.items[v].votes || is_hearsay(c, d, *member))
            continue;
        int64_t score = d->values.items[v].score;
        second = GS_MAX(second, GS_MIN(first, score));
        if (score > first)
            first = score, best = v;
    }
    return second + (int64_t)(GS_WHOLE * RECORD_CREDIT) + GRAIN > first;
}

static void keep_best_values(gs_chooser *chooser, gs_narrowing *decision, uint32_t column,
                             gs_list voters, bool is_last) {
    gs_dispute *d = &chooser->cluster.disputes[column];
    if (!d->judged || voters.count < d->filled || decision->chain->column_count > 1 || !is_last ||
        d->credited) {
        gs_pool_forms(&chooser->cluster, d);
        gs_weigh(&chooser->cluster, d, voters);
        if (is_last)
            gs_add_hints(d);
    }
    d->credited = true, d->owes_credit = is_last;
    if (chooser->explains || chooser->preference_count || decision->chain->column_count > 1 ||
        is_close(&chooser->cluster, d, &decision->running))
        credit_records(chooser, column, voters);
    for (uint32_t i = 0; i < decision->running.count; i++) {
        uint32_t member = decision->running.items[i], v = gs_value_of(d, member);
        const gs_value *value = v == GS_NONE ? NULL : &d->values.items[v];
        chooser->marks.items[i] = !value          ? INT64_MIN + 1
                                  : !value->votes ? INT64_MIN + 2
                                  : is_hearsay(&chooser->cluster, d, member)
                                      ? INT64_MIN + 3
                                      : (value->score + GRAIN / 2) >> GRAIN_BITS;
    }
    gs_keep_best_marked(chooser, decision);
}

void gs_keep_best_forms(gs_chooser *chooser, gs_narrowing *decision, gs_dispute *d) {
    GS_RESIZE(chooser->cluster.heap, chooser->tally, d->values.count);
    uint32_t *best = memset(chooser->tally.items, 0xFF, d->values.count * sizeof(uint32_t));
    GS_EACH(uint32_t, member, decision->running) {
        uint32_t form = d->form_of.items[*member], v = gs_value_of(d, *member);
        if (form != GS_NONE && best[v] != form &&
            (best[v] == GS_NONE ||
             gs_compare_forms(d->spellings, &d->forms.items[form], &d->forms.items[best[v]]) > 0))
            best[v] = form;
    }
    for (uint32_t i = 0; i < decision->running.count; i++) {
        uint32_t member = decision->running.items[i], v = gs_value_of(d, member);
        chooser->marks.items[i] = v == GS_NONE || best[v] == d->form_of.items[member];
    }
    gs_keep_best_marked(chooser, decision);
}

/* Of tied columns, each is weighed among the records that the ones before it have left. */
void gs_discover_truth(gs_chooser *chooser, gs_narrowing *decision, bool is_last) {
    const gs_chain *chain = decision->chain;
    gs_dispute *disputes = chooser->cluster.disputes;
    for (uint32_t i = 0; i < chain->column_count; i++) {
        const gs_ids *voters = i ? &decision->running : &decision->heard;
        if (disputes[chain->columns[i]].filled)
            keep_best_values(chooser, decision, chain->columns[i],
                             (gs_list){voters->items, voters->count}, is_last);
    }
    for (uint32_t i = 0; i < chain->column_count; i++)
        if (disputes[chain->columns[i]].filled)
            gs_keep_best_forms(chooser, decision, &disputes[chain->columns[i]]);
}
