/* One cluster's chains in turn, with the columns that belong together kept so.
 *
 * The records decide first. Then a steward's overrides come into force, and only the columns that
 * are tied or linked to one are decided again.
 */
#include "base/sort.h"
#include "golden/decision.h"
#include "golden/tuning.h"

/* How a member stands to the golden value of another column. */
enum { ELSEWHERE, NEARBY, SILENT, ALIKE, THE_SAME };

static gs_dispute *dispute_of(gs_chooser *chooser, const gs_narrowing *decision) {
    return &chooser->cluster.disputes[*decision->chain->columns];
}

bool gs_is_overridden(const gs_chooser *chooser, uint32_t column) {
    if (chooser->overridden == GS_NONE)
        return false;
    const gs_cells *cells = &chooser->cluster.records->overrides[column];
    size_t at = (size_t)cells->first + chooser->overridden;
    return (cells->offsets || cells->long_offsets) &&
           (!cells->validity || cells->validity[at / 8] >> at % 8 & 1);
}

/* The value that a steward's text is, or else the commonest that it is a spelling of. */
static uint32_t value_like(gs_dispute *d, gs_text text) {
    const gs_spelling *s = gs_spelling_of(d->spellings, text);
    GS_EACH(gs_form, form, d->forms) {
        if (form->spelling == s)
            return form->value;
    }
    for (uint32_t v = 0; v < d->values.count; v++)
        if (gs_is_same_value(d->spellings, s, d->values.items[v].spelling))
            return v;
    for (uint32_t v = 0; v < gs_compared(d); v++) {
        const gs_spelling *other = d->values.items[v].spelling;
        if (gs_completion_of(d->spellings, s, other).holds ||
            gs_completion_of(d->spellings, other, s).holds ||
            (gs_slips_between(s, other) && s->numbers == other->numbers))
            return v;
    }
    return GS_NONE;
}

static uint8_t stand_of(gs_dispute *d, uint32_t value, uint32_t golden) {
    if (golden != GS_NONE && gs_are_akin(d, value, golden))
        return value == golden ? THE_SAME : ALIKE;
    return golden != GS_NONE && gs_are_related(d, value, golden) ? NEARBY : ELSEWHERE;
}

/* Fills `stands` for the column's override, or else its winner. False if no record has that. */
static bool find_stands(gs_chooser *chooser, uint32_t column) {
    gs_dispute *d = &chooser->cluster.disputes[column];
    const gs_ids *running = &gs_decision_on(chooser, column)->running;
    gs_pool_forms(&chooser->cluster, d);
    uint32_t golden = running->count == 1 ? gs_value_of(d, *running->items) : GS_NONE;
    bool is_set = gs_is_overridden(chooser, column), is_blank = false, is_held = false;
    if (is_set) {
        gs_text set = gs_cell_at(&chooser->cluster.records->overrides[column], chooser->overridden);
        golden = (is_blank = !set.size) ? GS_NONE : value_like(d, set);
    }
    GS_RESIZE(chooser->cluster.heap, chooser->stands, d->texts.count);
    for (uint32_t member = 0; member < d->texts.count; member++) {
        uint32_t v = gs_value_of(d, member);
        uint8_t stand = v != GS_NONE ? stand_of(d, v, golden) : is_blank ? THE_SAME : SILENT;
        is_held |= (chooser->stands.items[member] = stand) >= ALIKE;
    }
    return is_held;
}

/* Keeps the running members that stand best, where none stands better than `most`. */
static uint8_t hear_by_stands(gs_chooser *chooser, gs_narrowing *decision, uint8_t most) {
    GS_RESERVE(chooser->cluster.heap, chooser->marks, decision->running.count);
    uint8_t best = ELSEWHERE;
    for (uint32_t i = 0; i < decision->running.count; i++) {
        uint8_t stand = GS_MIN(chooser->stands.items[decision->running.items[i]], most);
        chooser->marks.items[i] = stand, best = GS_MAX(best, stand);
    }
    gs_keep_best_marked(chooser, decision);
    decision->heard.count = decision->running.count;
    memcpy(decision->heard.items, decision->running.items,
           decision->heard.count * sizeof(uint32_t));
    return best;
}

static const gs_column_habits *habits_of(const gs_chooser *chooser, uint32_t column) {
    return &chooser->cluster.golden->columns[column];
}

/* Whether a column that follows the same lead shows these voters to be in another place. */
static bool is_another_place(gs_chooser *chooser, const gs_narrowing *decision, uint32_t lead) {
    gs_cluster_view *c = &chooser->cluster;
    for (uint32_t column = 0; column < c->golden->plan->column_count; column++) {
        gs_dispute *d = &c->disputes[column];
        if (habits_of(chooser, column)->lead != lead || chooser->chain_of[column] == GS_NONE ||
            d->unanimous)
            continue;
        gs_pool_forms(c, d);
        uint64_t here = 0, there = 0;
        for (uint32_t member = 0; member < d->texts.count; member++) {
            uint32_t v = gs_value_of(d, member);
            uint64_t bit = v == GS_NONE ? 0 : UINT64_C(1) << GS_MIN(v, 63);
            here |= chooser->stands.items[member] >= ALIKE ? bit : 0;
            there |= decision->rows.items[member].size ? bit : 0;
        }
        if (here && there && !(here & there))
            return true;
    }
    return false;
}

/* Whether the heard members, who stand so to the golden lead, may give their value.
 *
 * A suite or a postcode, which has digits, is one address's own, though a fuller or shorter street
 * shares its postcode. A city is shared by many, so a guessed link blanks it only where the records
 * show several places. */
static bool may_fill(gs_chooser *chooser, gs_narrowing *decision, uint32_t lead, uint8_t stand) {
    uint32_t column = *decision->chain->columns, traits = habits_of(chooser, column)->traits;
    gs_dispute *d = &chooser->cluster.disputes[column];
    if (stand >= SILENT || !(traits & GS_NEVER_FILLS) || !decision->heard.count)
        return true;
    gs_pool_forms(&chooser->cluster, d);
    const gs_spelling *commonest = d->values.items->spelling;
    if (stand == NEARBY && (traits & GS_OF_CODES || commonest->digits > SHORTEST_CODE) &&
        2 * commonest->digits > commonest->letters)
        return true;
    return !gs_stated(chooser->cluster.golden->plan, column, GS_FACT_FOLLOWS) &&
           !(traits & GS_OF_DIGITS) && d->values.count == 1 && !commonest->digits &&
           !is_another_place(chooser, decision, lead);
}

/* The first of the heard members that is from this source. With `value`, it must have that. */
static uint32_t heard_from(gs_chooser *chooser, const gs_narrowing *decision, gs_text source,
                           uint32_t value) {
    const gs_cluster_view *c = &chooser->cluster;
    const gs_dispute *d = dispute_of(chooser, decision);
    GS_EACH(uint32_t, member, decision->heard) {
        if (gs_value_of(d, *member) == value &&
            gs_text_equal(gs_cell_at(&c->records->sources, c->members.items[*member]), source))
            return *member;
    }
    return GS_NONE;
}

/* The strongest value of the preferred source that is a rival to the winner, within its reach. */
static uint32_t preferred_value(gs_chooser *chooser, gs_narrowing *decision, gs_text source,
                                uint32_t winner) {
    gs_dispute *d = dispute_of(chooser, decision);
    const gs_value *values = d->values.items;
    uint32_t best = GS_NONE;
    for (uint32_t v = 0; v < gs_compared(d); v++)
        if (v != winner && (best == GS_NONE || values[v].score > values[best].score) &&
            values[winner].support - values[v].support < PREFERRED_REACH * GS_WHOLE &&
            heard_from(chooser, decision, source, v) != GS_NONE &&
            !gs_kinship_of(d, v, winner)->is_partial)
            best = v;
    return best;
}

/* Each preference has its say once, so that a ring of them ends. */
static void follow_preferences(gs_chooser *chooser, gs_narrowing *decision) {
    const gs_clustered *records = chooser->cluster.records;
    gs_dispute *d = dispute_of(chooser, decision);
    uint32_t count = chooser->preference_count;
    if (!count || decision->rule != GS_TRUTH_DISCOVERY || !d->credited ||
        decision->chain->column_count > 1 || decision->running.count != 1)
        return;
    GS_RESIZE(chooser->cluster.heap, chooser->tally, count);
    uint32_t *used = memset(chooser->tally.items, 0, count * sizeof *used);
    uint32_t first = gs_value_of(d, *decision->running.items), winner = first;
    for (uint32_t i = 0; winner < gs_compared(d) && i < count; i++) {
        const gs_preference *p = &records->preferences[i];
        if (used[i] || p->column != *decision->chain->columns)
            continue;
        if (heard_from(chooser, decision, p->source, winner) != GS_NONE) {
            decision->is_preferred |=
                preferred_value(chooser, decision, p->rival, winner) != GS_NONE;
        } else if (heard_from(chooser, decision, p->rival, winner) != GS_NONE) {
            uint32_t better = preferred_value(chooser, decision, p->source, winner);
            if (better != GS_NONE)
                winner = better, used[i] = decision->is_preferred = true, i = GS_NONE; /* anew */
        }
    }
    if (winner == first)
        return;
    decision->rule = GS_SOURCE_PRIORITY, decision->running.count = 0;
    GS_EACH(uint32_t, member, decision->heard) {
        if (gs_value_of(d, *member) == winner)
            decision->running.items[decision->running.count++] = *member;
    }
    gs_keep_best_forms(chooser, decision, d);
    decision->running.count = 1;
}

static void decide(gs_chooser *chooser, gs_narrowing *decision) {
    if (decision->decided)
        return;
    decision->decided = true;
    decision->running.count = 0; /* should a damaged profile make it its own lead's lead */
    const gs_chain *chain = decision->chain;
    uint32_t lead = chain->column_count == 1 ? habits_of(chooser, *chain->columns)->lead : GS_NONE;
    bool follows = lead != GS_NONE && chooser->chain_of[lead] != GS_NONE &&
                   (!chooser->cluster.disputes[lead].unanimous || gs_is_overridden(chooser, lead));
    if (follows)
        decide(chooser, gs_decision_on(chooser, lead));
    gs_open_decision(chooser, decision);
    decision->is_adrift = false;
    if (follows && !find_stands(chooser, lead))
        decision->is_adrift = gs_is_overridden(chooser, lead);
    else if (follows && !chooser->cluster.disputes[lead].unanimous &&
             !may_fill(chooser, decision, lead, hear_by_stands(chooser, decision, ALIKE)))
        decision->running.count = decision->heard.count = 0;
    for (uint32_t at = 0; chain->column_count > 1 && at < chain->column_count; at++)
        if (gs_is_overridden(chooser, chain->columns[at])) {
            if (find_stands(chooser, chain->columns[at]))
                hear_by_stands(chooser, decision, THE_SAME);
            else
                decision->is_adrift = true;
        }
    gs_run_chain(chooser, decision);
    follow_preferences(chooser, decision);
}

static void reopen_followers(gs_chooser *chooser, uint32_t lead) {
    for (uint32_t column = 0; column < chooser->cluster.golden->plan->column_count; column++)
        if (habits_of(chooser, column)->lead == lead && chooser->chain_of[column] != GS_NONE &&
            gs_decision_on(chooser, column)->decided) {
            gs_decision_on(chooser, column)->decided = false;
            reopen_followers(chooser, column);
        }
}

/* Decides again, among the records that have another column's golden value. */
static void give_way(gs_chooser *chooser, gs_narrowing *decision, uint32_t column) {
    if (!find_stands(chooser, column))
        return;
    gs_open_decision(chooser, decision);
    hear_by_stands(chooser, decision, ALIKE);
    gs_run_chain(chooser, decision);
    follow_preferences(chooser, decision);
    reopen_followers(chooser, *decision->chain->columns);
}

/* `Amber, Dale` and `Dale, Amber` must not make `Amber, Amber`. */
static bool are_crossed(const gs_narrowing *a, const gs_narrowing *b) {
    gs_text golden = a->rows.items[*a->running.items];
    if (!gs_text_equal(golden, b->rows.items[*b->running.items]))
        return false;
    GS_EACH(uint32_t, member, a->voters) {
        if (gs_text_equal(a->rows.items[*member], golden) &&
            gs_text_equal(b->rows.items[*member], golden))
            return false;
    }
    return true;
}

/* Whether the two winners come from records that say unrelated things in both columns. */
static bool are_from_strangers(gs_chooser *chooser, const gs_narrowing *a, const gs_narrowing *b) {
    gs_dispute *x = dispute_of(chooser, a), *y = dispute_of(chooser, b);
    uint32_t first = gs_value_of(x, *a->running.items), second = gs_value_of(y, *b->running.items);
    bool has_rival = false;
    for (uint32_t member = 0; member < x->texts.count; member++) {
        uint32_t here = gs_value_of(x, member), there = gs_value_of(y, member);
        if (here == GS_NONE || there == GS_NONE)
            continue;
        bool has_first = gs_are_related(x, here, first);
        if (has_first && gs_are_related(y, there, second))
            return false;
        has_rival |= has_first && y->values.items[second].support - y->values.items[there].support <
                                      GS_WHOLE / 8;
    }
    return has_rival;
}

static int by_chance(const void *a, const void *b, const void *context) {
    const gs_chooser *chooser = context;
    const gs_narrowing *x = &chooser->decisions[*(const uint32_t *)a],
                       *y = &chooser->decisions[*(const uint32_t *)b];
    const gs_text *names = chooser->cluster.golden->plan->names;
    return x->chance != y->chance
               ? GS_COMPARE(y->chance, x->chance)
               : gs_text_compare(names[*x->chain->columns], names[*y->chain->columns]);
}

/* A larger file would have shown a link, if there were one. */
bool gs_may_be_linked(const gs_chooser *chooser, uint32_t column) {
    return habits_of(chooser, column)->clusters < SMALL_FILE &&
           habits_of(chooser, column)->lead == GS_NONE &&
           !gs_stated(chooser->cluster.golden->plan, column, GS_FACT_APART);
}

/* Lists the columns that truth discovery has decided. False if no two of them can clash. */
static bool list_open(gs_chooser *chooser) {
    bool may_clash = false;
    chooser->open.count = 0;
    for (uint32_t i = 0; i < chooser->cluster.golden->plan->chain_count; i++) {
        gs_narrowing *decision = &chooser->decisions[i];
        const gs_dispute *d = dispute_of(chooser, decision);
        if (decision->rule != GS_TRUTH_DISCOVERY || decision->chain->column_count > 1 ||
            decision->running.count != 1 || !d->credited || d->values.count < 2)
            continue;
        may_clash |= gs_may_be_linked(chooser, *decision->chain->columns);
        GS_EACH(uint32_t, other, chooser->open) {
            may_clash |= are_crossed(&chooser->decisions[*other], decision);
        }
        GS_PUSH(chooser->cluster.heap, chooser->open, i);
    }
    return may_clash;
}

/* Columns are decided one by one, so two may clash. Then the less sure gives way. */
static void settle_clashes(gs_chooser *chooser) {
    if (!list_open(chooser))
        return;
    GS_EACH(uint32_t, i, chooser->open) {
        gs_narrowing *decision = &chooser->decisions[*i];
        const gs_dispute *d = dispute_of(chooser, decision);
        gs_pay_credit(chooser, decision);
        decision->chance = gs_confidence_in(d, gs_value_of(d, *decision->running.items));
    }
    GS_SORT(chooser->cluster.heap, chooser->open, by_chance, chooser);
    for (uint32_t i = 1; i < chooser->open.count; i++) {
        gs_narrowing *weaker = &chooser->decisions[chooser->open.items[i]];
        bool is_open =
            weaker->chance < CLOSE_CALL && gs_may_be_linked(chooser, *weaker->chain->columns);
        for (uint32_t j = 0; j < i; j++) {
            const gs_narrowing *surer = &chooser->decisions[chooser->open.items[j]];
            if (are_crossed(surer, weaker) || (is_open && surer->chance < CLOSE_CALL &&
                                               are_from_strangers(chooser, surer, weaker))) {
                give_way(chooser, weaker, *surer->chain->columns);
                weaker->gave_way = true;
                break;
            }
        }
    }
}

/* A steward who picks the postcode of another address, against this one's own, picks the address.
 */
static void lead_follows(gs_chooser *chooser, uint32_t column, uint32_t lead) {
    gs_narrowing *decision = gs_decision_on(chooser, column);
    if (gs_is_overridden(chooser, lead) || !decision->running.count ||
        decision->heard.count == decision->voters.count ||
        !gs_cell_at(&chooser->cluster.records->overrides[column], chooser->overridden).size ||
        !find_stands(chooser, column))
        return;
    GS_EACH(uint32_t, member, decision->heard) {
        if (chooser->stands.items[*member] >= ALIKE)
            return;
    }
    give_way(chooser, gs_decision_on(chooser, lead), column);
}

static void decide_rest(gs_chooser *chooser) {
    for (uint32_t i = 0; i < chooser->cluster.golden->plan->chain_count; i++)
        decide(chooser, &chooser->decisions[i]);
}

static void follow_overrides(gs_chooser *chooser) {
    for (uint32_t column = 0; column < chooser->cluster.golden->plan->column_count; column++) {
        if (chooser->chain_of[column] == GS_NONE || !gs_is_in_scope(chooser, column) ||
            !gs_is_overridden(chooser, column))
            continue;
        gs_narrowing *decision = gs_decision_on(chooser, column);
        uint32_t lead = habits_of(chooser, column)->lead;
        if (lead != GS_NONE && chooser->chain_of[lead] != GS_NONE && decision->decided)
            lead_follows(chooser, column, lead);
        for (uint32_t at = 0; at < decision->chain->column_count; at++)
            reopen_followers(chooser, decision->chain->columns[at]);
        decision->decided &= decision->chain->column_count == 1;
    }
    decide_rest(chooser);
}

void gs_decide_cluster(gs_chooser *chooser, uint32_t cluster) {
    bool disputed = false;
    const gs_clustered *records = chooser->cluster.records;
    const uint32_t *heard = records->preferences_heard;
    chooser->preference_count = GS_MIN(records->preference_count, heard ? heard[cluster] : GS_NONE);
    chooser->overridden = GS_NONE;
    for (uint32_t column = 0; column < chooser->cluster.golden->plan->column_count; column++)
        if (chooser->chain_of[column] != GS_NONE) {
            gs_narrowing *decision = gs_decision_on(chooser, column);
            decision->running.count = 0; /* out of scope, it stays without a winner */
            if (!(decision->decided = !gs_is_in_scope(chooser, column)))
                disputed |= !gs_gather(&chooser->cluster, column)->unanimous;
        }
    if (disputed || chooser->has_ties)
        gs_judge_records(chooser);
    decide_rest(chooser);
    if (disputed)
        settle_clashes(chooser), decide_rest(chooser);
    if (records->overrides)
        chooser->overridden = cluster, follow_overrides(chooser);
}
