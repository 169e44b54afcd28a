#include "align/accounts.h"

#include "align/ratios.h"
#include "align/typos.h"
#include "base/unicode.h"
#include "quantity/characters.h"
#include "words/repairs.h"

enum { LONGEST_QUANTITY = 64, MOST_AMOUNTS_FITTED = 12 /* in a cluster */ };

/* An account in the making. */
typedef struct {
    uint32_t steps[GS_MOST_EDITS];
    uint32_t count; /* may be more than `steps` holds */
} draft;

static void add_step(draft *made, uint32_t step) {
    if (made->count++ < GS_MOST_EDITS)
        made->steps[made->count - 1] = step;
}

static uint32_t intern(gs_relations *relations, gs_edit edit) {
    return gs_edit_intern(relations->table->heap, &relations->edits, edit);
}

static void add_edit(gs_relations *relations, draft *made, gs_edit edit, uint32_t heading) {
    add_step(made, gs_step(intern(relations, edit), heading));
}

static void keep(gs_relations *relations, const draft *made, gs_accounts *accounts) {
    if (made->count && made->count <= GS_MOST_EDITS && accounts->count < GS_MOST_ACCOUNTS)
        accounts->sets[accounts->count++] = gs_pool_add_list(
            relations->table->heap, &relations->sets, (gs_list){made->steps, made->count});
}

static gs_repair find_repair(gs_relations *relations, uint32_t value) {
    gs_table *table = relations->table;
    gs_text text = gs_table_text(table, value);
    relations->phrase.count = 0;
    if (gs_put_decoded(table->heap, text, &relations->phrase))
        return (gs_repair){gs_table_intern(table, gs_buffer_text(&relations->phrase)),
                           intern(relations, (gs_edit){.kind = GS_DECODE})};
    gs_remark remark = gs_find_remark(&relations->lexicon, gs_read_value(relations, value), text,
                                      &relations->phrase);
    if (!remark.start)
        return (gs_repair){value, GS_NONE};
    gs_edit edit = {GS_REMARK,
                    remark.has_digits    ? GS_WITH_DIGITS
                    : remark.may_be_name ? GS_TELLING
                                         : GS_ANYWHERE,
                    .from = remark.own_word};
    return (gs_repair){gs_table_intern(table, gs_trimmed(gs_text_slice(text, 0, remark.start))),
                       intern(relations, edit)};
}

static gs_value_facts *facts_of(gs_relations *relations, uint32_t value) {
    while (relations->facts.count <= value)
        GS_PUSH(relations->table->heap, relations->facts,
                (gs_value_facts){.repair.value = GS_NONE});
    return &relations->facts.items[value];
}

gs_repair gs_repair_of(gs_relations *relations, uint32_t value) {
    if (facts_of(relations, value)->repair.value == GS_NONE) {
        gs_repair found = find_repair(relations, value);
        facts_of(relations, value)->repair = found;
    }
    return facts_of(relations, value)->repair;
}

static uint32_t numbers_in(gs_reading reading) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < reading.count; i++)
        count += reading.words[i].class == GS_NUMBER;
    return count;
}

/* NULL if the value is no number, date, time or duration. */
static const gs_quantity *quantity_of(gs_relations *relations, uint32_t value) {
    gs_value_facts *facts = facts_of(relations, value);
    gs_text text = gs_table_text(relations->table, value);
    gs_quantity read;
    if (!facts->read_as_quantity && text.size <= LONGEST_QUANTITY &&
        numbers_in(gs_read_value(relations, value)) &&
        gs_read_quantity(text, (gs_notation){0}, &read))
        *(facts->quantity = GS_NEW(relations->table->heap, gs_quantity, 1)) = read;
    facts->read_as_quantity = true;
    return facts->quantity;
}

static bool pair_amounts(const gs_quantity *a, const gs_quantity *b, gs_amounts *amounts) {
    return a && b && a->kind == GS_AMOUNT && b->kind == GS_AMOUNT &&
           gs_pair_amounts(&a->number, &b->number, amounts);
}

void gs_fit_accounts(gs_relations *relations) {
    gs_table *table = relations->table;
    gs_amount_pairs pairs = {0};
    for (uint32_t cluster = 0; cluster < table->cluster_count; cluster++) {
        const gs_original *originals = gs_table_originals(table, cluster);
        uint32_t count = GS_MIN(table->clusters[cluster].original_count, MOST_AMOUNTS_FITTED);
        for (uint32_t i = 1; i < count; i++) {
            const gs_quantity *own = quantity_of(relations, originals[i].value);
            gs_amounts amounts;
            for (uint32_t j = 0; own && j < i; j++)
                if (pair_amounts(own, quantity_of(relations, originals[j].value), &amounts))
                    GS_PUSH(table->heap, pairs, amounts);
        }
    }
    gs_fit_heads(&relations->fitted, &relations->lexicon, table);
    gs_fit_ratios(table->heap, &pairs, &relations->fitted);
    GS_RELEASE(table->heap, pairs);
}

static bool is_bare(const gs_quantity *quantity) {
    return quantity && quantity->kind == GS_AMOUNT && !quantity->number.before.size &&
           !quantity->number.after.size;
}

/* `80 Pages` and `80`: the same number, and then no other. */
static bool adds_unit(gs_text text, const gs_number *bare) {
    gs_number number;
    text = gs_trimmed(text);
    size_t at = gs_scan_number(text, 0, GS_EITHER_MARK, &number);
    if (!at || at == text.size || gs_compare_numbers(&number, bare) ||
        number.padded != bare->padded)
        return false;
    while (at < text.size)
        if (gs_class_of(gs_decode(text, &at)) == GS_DIGIT)
            return false;
    return true;
}

/* `03:05`, and `185` or `3 min 5 s`. */
static bool is_same_duration(gs_text text, gs_text other, const gs_quantity *quantity) {
    gs_duration own, its;
    return quantity && gs_read_duration(text, &own) &&
           (is_bare(quantity) ? own.length == quantity->number.value
                              : gs_read_duration(other, &its) && its.has_units && !own.has_units &&
                                    own.length == its.length);
}

/* Beside a sure time of day, `21.31`, `21h31` and `2131 hrs` are one too. */
static bool is_same_clock(const gs_quantity *time, gs_text other) {
    if (!time || time->kind != GS_MOMENT || time->moment.day != GS_MISSING ||
        other.size > LONGEST_QUANTITY)
        return false;
    size_t digits = 0;
    while (digits < other.size && gs_class_of((uint8_t)other.bytes[digits]) == GS_DIGIT)
        digits++;
    size_t hours = digits > 2 ? digits - 2 : digits, minutes = digits > 2 ? hours : hours + 1;
    if (!hours || hours > 2 || minutes >= other.size)
        return false;
    char clock[LONGEST_QUANTITY + 1];
    memcpy(clock, other.bytes, hours);
    clock[hours] = ':';
    memcpy(clock + hours + 1, other.bytes + minutes, other.size - minutes);
    gs_quantity read;
    if (!gs_read_quantity((gs_text){clock, hours + 1 + other.size - minutes}, (gs_notation){0},
                          &read) ||
        read.kind != GS_MOMENT)
        return false;
    read.moment.remark = time->moment.remark;
    return gs_compare_quantities(time, &read) == GS_SAYS_THE_SAME;
}

static uint32_t clusters_with_unit(gs_relations *relations, uint32_t value) {
    gs_reading reading = gs_read_value(relations, value);
    return gs_uses_of(&relations->lexicon, reading.words[reading.count - 1].plain).clusters;
}

/* The amount that states its unit, then the commoner unit, then the smaller, so that all agree. */
static uint32_t side_to_keep(gs_relations *relations, const uint32_t values[2],
                             const gs_quantity *const read[2], gs_amounts amounts) {
    int order = GS_COMPARE(is_bare(read[0]), is_bare(read[1]));
    if (!order && !is_bare(read[0]))
        order = GS_COMPARE(clusters_with_unit(relations, values[1]),
                           clusters_with_unit(relations, values[0]));
    return order ? order > 0 : amounts.small == &read[1]->number;
}

static void draft_quantity(gs_relations *relations, const uint32_t values[2], draft *made) {
    const gs_quantity *read[2] = {quantity_of(relations, values[0]),
                                  quantity_of(relations, values[1])};
    for (uint32_t to = 0; to < 2; to++) {
        gs_text text = gs_table_text(relations->table, values[to]);
        if (is_bare(read[!to]) && adds_unit(text, &read[!to]->number))
            add_edit(relations, made, (gs_edit){.kind = GS_ADD_UNIT}, to);
        else if (read[to] && read[to]->kind != GS_AMOUNT &&
                 is_same_duration(text, gs_table_text(relations->table, values[!to]), read[!to]))
            add_edit(relations, made, (gs_edit){.kind = GS_QUANTITY},
                     is_bare(read[!to]) ? to : GS_TO_EITHER);
        else if (!(read[!to] && read[!to]->kind == GS_MOMENT) &&
                 is_same_clock(read[to], gs_table_text(relations->table, values[!to])))
            add_edit(relations, made, (gs_edit){.kind = GS_QUANTITY}, to);
    }
    if (made->count || !read[0] || !read[1])
        return;
    gs_sameness sameness = gs_compare_quantities(read[0], read[1]);
    gs_amounts amounts;
    if (sameness == GS_SAYS_THE_SAME) {
        add_edit(relations, made, (gs_edit){.kind = GS_QUANTITY}, GS_TO_EITHER);
    } else if (sameness == GS_FIRST_SAYS_MORE || sameness == GS_SECOND_SAYS_MORE) {
        add_edit(relations, made,
                 (gs_edit){.kind = read[0]->kind == GS_AMOUNT ? GS_ADD_UNIT : GS_QUANTITY},
                 sameness == GS_SECOND_SAYS_MORE);
    } else if (pair_amounts(read[0], read[1], &amounts)) {
        gs_ratio ratio = gs_find_ratio(relations->profile, amounts);
        uint32_t to = side_to_keep(relations, values, read, amounts);
        if (ratio.decimal.size)
            add_edit(relations, made,
                     (gs_edit){GS_RATIO, ratio.other_units ? GS_OTHER_UNITS : GS_ANYWHERE,
                               .to = gs_lexicon_intern(&relations->lexicon, ratio.decimal)},
                     to);
    }
}

static bool concerns_form(const gs_edit *edit) {
    return edit->kind == GS_CASE || edit->kind == GS_PUNCTUATE || edit->kind == GS_ACCENTS ||
           edit->kind == GS_PLACEHOLDER;
}

static void copy_step(draft *made, uint32_t step, gs_relation relation) {
    add_step(made, gs_step(gs_step_edit(step), gs_step_heading(step, relation)));
}

/* Typos take the place of every edit but those of form. */
static void draft_typos(gs_relations *relations, const uint32_t values[2], gs_relation by_words,
                        draft *made) {
    gs_list steps = gs_steps_of(relations, by_words);
    bool is_unexplained = !steps.count, has_case = false;
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = gs_edit_of(relations, steps.items[i]);
        if (edit->context == GS_TELLING || edit->context == GS_LAST_LETTER)
            return;
        is_unexplained |= gs_is_swap(edit->kind) || edit->kind == GS_DROP ||
                          edit->kind == GS_LONE_LETTER || edit->kind == GS_PART;
        has_case |= edit->kind == GS_CASE;
    }
    gs_edit typos[GS_MOST_TYPOS];
    gs_read_value(relations, values[0]);
    gs_reading second = gs_read_value(relations, values[1]),
               first = gs_read_value(relations, values[0]);
    uint32_t count = is_unexplained ? gs_find_typos(&relations->lexicon, first, second, typos) : 0;
    if (!count)
        return;
    for (uint32_t i = 0; i < count; i++)
        add_edit(relations, made, typos[i], GS_TO_SECOND);
    for (uint32_t i = 0; i < steps.count; i++)
        if (concerns_form(gs_edit_of(relations, steps.items[i])))
            copy_step(made, steps.items[i], by_words);
    if (!has_case && gs_casing_of(first) != gs_casing_of(second))
        add_edit(relations, made, (gs_edit){.kind = GS_CASE}, GS_TO_EITHER);
}

static bool is_one_word(const gs_lexicon *lexicon, uint32_t phrase) {
    gs_text text = gs_lexicon_text(lexicon, phrase);
    size_t second = 0;
    return text.size && gs_is_letter(gs_class_of(gs_decode(text, &second))) && second < text.size &&
           !memchr(text.bytes, ' ', text.size);
}

/* The same edits, where one sort belongs to a wider question: a misspelling is a typo, and the swap
 * of `Ned` for `Edward` is one of a list. */
static void draft_renamed(gs_relations *relations, gs_relation by_words, draft *made) {
    gs_list steps = gs_steps_of(relations, by_words);
    uint32_t swaps = 0, typos = 0, stand_ins = 0;
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = gs_edit_of(relations, steps.items[i]);
        swaps += gs_is_swap(edit->kind);
        typos += edit->kind == GS_MISSPELLING && edit->context == GS_ANYWHERE;
        stand_ins += edit->kind == GS_SWAP && is_one_word(&relations->lexicon, edit->from) &&
                     is_one_word(&relations->lexicon, edit->to);
    }
    if (!swaps || (swaps != typos && (swaps > 1 || !stand_ins)))
        return;
    for (uint32_t i = 0; i < steps.count; i++) {
        gs_edit edit = *gs_edit_of(relations, steps.items[i]);
        if (gs_is_swap(edit.kind))
            edit = (gs_edit){typos ? GS_TYPO : GS_STAND_IN, typos ? GS_ONE_SLIP : GS_ANYWHERE,
                             .from = edit.from, .to = edit.to};
        add_edit(relations, made, edit, gs_step_heading(steps.items[i], by_words));
    }
}

static void add_repaired(gs_relations *relations, const uint32_t values[2], gs_accounts *accounts) {
    draft repairs = {0};
    uint32_t repaired[2] = {values[0], values[1]};
    for (uint32_t side = 0; side < 2; side++) {
        gs_repair repair = gs_repair_of(relations, values[side]);
        if (repair.edit == GS_NONE)
            continue;
        repaired[side] = repair.value;
        add_step(&repairs, gs_step(repair.edit, !side));
    }
    if (!repairs.count || repaired[0] == repaired[1]) {
        keep(relations, &repairs, accounts);
        return;
    }
    gs_relation rest = gs_relate(relations, repaired[0], repaired[1]);
    draft by_words = repairs, by_typos = repairs;
    gs_list steps = gs_steps_of(relations, rest);
    for (uint32_t i = 0; i < steps.count; i++)
        copy_step(&by_words, steps.items[i], rest);
    draft_typos(relations, repaired, rest, &by_typos);
    if (by_words.count > repairs.count)
        keep(relations, &by_words, accounts);
    if (by_typos.count > repairs.count)
        keep(relations, &by_typos, accounts);
}

gs_accounts gs_other_accounts(gs_relations *relations, uint32_t first, uint32_t second,
                              gs_relation by_words) {
    const uint32_t values[2] = {first, second};
    gs_accounts accounts = {0};
    add_repaired(relations, values, &accounts);
    draft made;
    made.count = 0;
    draft_quantity(relations, values, &made);
    if (!made.count)
        draft_typos(relations, values, by_words, &made);
    if (!made.count)
        draft_renamed(relations, by_words, &made);
    keep(relations, &made, &accounts);
    return accounts;
}
