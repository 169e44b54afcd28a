#include "golden/relations.h"

#include "golden/arithmetic.h"
#include "golden/tuning.h"
#include "words/breaks.h"
#include "words/slips.h"

/* `12/8/11` is read in whichever way agrees with a sure value beside it. */
static gs_sameness compare_quantities(const gs_spelling *a, const gs_spelling *b) {
    if (!a->quantity->kind || !b->quantity->kind)
        return GS_NOT_THE_SAME;
    if (a->quantity->unsure == b->quantity->unsure)
        return gs_compare_quantities(a->quantity, b->quantity);
    static const gs_notation notations[] = {{GS_DECIMAL_POINT, GS_MONTH_FIRST},
                                            {GS_DECIMAL_COMMA, GS_DAY_FIRST}};
    gs_sameness same = GS_NOT_THE_SAME;
    for (size_t i = 0; i < GS_LENGTH(notations) && !same; i++) {
        gs_quantity sure = a->quantity->unsure ? *a->quantity : *b->quantity;
        sure.unsure = false;
        if (i)
            gs_read_quantity(a->quantity->unsure ? a->text : b->text, notations[i], &sure);
        if (sure.kind == GS_MOMENT)
            sure.moment.remark = 0;
        same = a->quantity->unsure ? gs_compare_quantities(&sure, b->quantity)
                                   : gs_compare_quantities(a->quantity, &sure);
    }
    return same;
}

static int precision_of(const gs_moment *m) {
    return m->second > 0 ? 3 : m->hour != GS_MISSING ? 2 : m->day != GS_MISSING;
}

static bool is_same_quantity(const gs_spellings *all, const gs_spelling *a, const gs_spelling *b) {
    gs_sameness same = compare_quantities(a, b);
    const gs_quantity *x = a->quantity, *y = b->quantity;
    if (same && x->kind == GS_MOMENT && y->kind == GS_MOMENT)
        return precision_of(&x->moment) == precision_of(&y->moment);
    /* `12 kg` is `12` among weights, but `12A` is not `12` among house numbers. */
    if (same > GS_SAYS_THE_SAME && x->kind == GS_AMOUNT)
        return all->habits->traits & GS_MEASURES ||
               (gs_is_bare_amount(&x->number) && gs_is_bare_amount(&y->number));
    return same;
}

bool gs_is_same_value(const gs_spellings *all, const gs_spelling *a, const gs_spelling *b) {
    if (a->key == b->key || all->habits->traits & GS_COMPARED_EXACTLY)
        return a->key == b->key;
    /* Order counts in `Leeds to York`, unless a comma shows an inverted name or a list. */
    if (a->bag == b->bag && (a->has_comma || b->has_comma))
        return true;
    return is_same_quantity(all, a, b);
}

static bool abbreviates(const gs_spellings *all, const gs_word *brief, const gs_word *whole) {
    return brief->class == GS_LETTERS && brief->initial == whole->initial &&
           (brief->length + LETTERS_SAVED <= whole->length ||
            (brief->length == 1 && whole->length > 1)) &&
           gs_shortening_of(gs_word_text(all, whole), gs_word_text(all, brief));
}

static uint32_t lowest_bit(uint64_t bits) {
    return (uint32_t)__builtin_ctzll(bits);
}

gs_text gs_clip_text(const gs_spellings *all, const gs_word *clipped, const gs_word *whole,
                     char *room) {
    gs_text few = gs_word_text(all, clipped), many = gs_word_text(all, whole);
    if (few.size + many.size >= GS_LONGEST_CLIP)
        return GS_TEXT("");
    memcpy(room, few.bytes, few.size);
    room[few.size] = ' ';
    memcpy(room + few.size + 1, many.bytes, many.size);
    return (gs_text){room, few.size + 1 + many.size};
}

static bool is_surely_clipped(const gs_spellings *all, const gs_spelling *s, const gs_word *clipped,
                              const gs_word *whole) {
    char room[GS_LONGEST_CLIP];
    return clipped->length == 1 ||
           (clipped->end < s->text.size && s->text.bytes[clipped->end] == '.') ||
           gs_clusters_with(&all->habits->counts[GS_KNOWN_CLIPS],
                            gs_clip_text(all, clipped, whole, room));
}

/* Takes a word of the fuller value for each of the shorter's, and returns those that found none. */
static uint64_t match_words(const gs_spellings *all, const gs_spelling *shorter, uint64_t wanted,
                            const gs_word *many, gs_completion *found, bool clipped) {
    const gs_word *few = gs_core_of(all, shorter);
    for (uint64_t left = wanted; left; left &= left - 1) {
        const gs_word *word = &few[lowest_bit(left)];
        for (uint64_t open = found->added; open; open &= open - 1) {
            const gs_word *other = &many[lowest_bit(open)];
            if (clipped ? !abbreviates(all, word, other) : word->plain != other->plain)
                continue;
            found->added &= ~(open & -open);
            wanted &= ~(left & -left);
            if (clipped && !is_surely_clipped(all, shorter, word, other))
                found->in_doubt = true, found->clipped = (uint8_t)(word - few),
                found->whole = (uint8_t)(other - many);
            break;
        }
    }
    return wanted;
}

static uint64_t all_of(uint32_t count) {
    return count == 64 ? UINT64_MAX : ((uint64_t)1 << count) - 1;
}

/* Whether the numbers of one come in the other in the same order, and with the same marks. */
static bool keeps_numbers(const gs_word *few, uint32_t few_count, const gs_word *many,
                          uint32_t many_count) {
    for (uint32_t i = 0, at = 0; i < few_count; i++) {
        if (few[i].class != GS_NUMBER)
            continue;
        while (at < many_count && many[at].plain != few[i].plain)
            at++;
        if (at == many_count || (many[at].flags ^ few[i].flags) & GS_FRACTION)
            return false;
        at++;
    }
    return true;
}

static gs_completion complete_words(const gs_spellings *all, const gs_spelling *shorter,
                                    const gs_spelling *fuller) {
    const gs_word *few = gs_core_of(all, shorter), *many = gs_core_of(all, fuller);
    gs_completion none = {0}, found = {true, .added = all_of(fuller->core_count)};
    uint64_t missing = match_words(all, shorter, all_of(shorter->core_count), many, &found, false);
    /* With no other word beside it, `Niger` is no evidence for `Nigeria`. */
    if (missing && shorter->core_count == 1)
        return none;
    uint64_t dropped = missing ? match_words(all, shorter, missing, many, &found, true) : 0;
    found.clips = dropped != missing;
    uint32_t long_words = 0;
    for (uint64_t left = found.added; left; left &= left - 1) {
        const gs_word *word = &many[lowest_bit(left)];
        /* The sign of `A+` and the decimals of `1.5` make another value, not a fuller one. */
        if (word->flags & (GS_FRACTION | GS_IN_ADDRESS) ||
            (word->class == GS_SIGN && fuller->core_count == 2))
            return none;
        long_words += word->length > 1;
    }
    /* A value with much more to say may lack an initial: `Ann K. Lee` and `Ann Lee; Bo Chen`. */
    for (uint64_t left = dropped; left; left &= left - 1)
        if (few[lowest_bit(left)].class != GS_LETTERS || few[lowest_bit(left)].length > 1 ||
            long_words < 2 || shorter->core_count < 2u + (uint32_t)__builtin_popcountll(dropped))
            return none;
    return keeps_numbers(few, shorter->core_count, many, fuller->core_count) ? found : none;
}

gs_completion gs_completion_of(const gs_spellings *all, const gs_spelling *shorter,
                               const gs_spelling *fuller) {
    if (shorter->quantity->kind && fuller->quantity->kind) {
        const gs_quantity *x = shorter->quantity, *y = fuller->quantity;
        bool finer = x->kind == GS_MOMENT && y->kind == GS_MOMENT &&
                     precision_of(&x->moment) < precision_of(&y->moment);
        gs_sameness same = compare_quantities(shorter, fuller);
        bool holds = finer ? same : x->kind != GS_MOMENT && same == GS_SECOND_SAYS_MORE;
        return (gs_completion){.holds = holds, .clips = holds};
    }
    if (!shorter->core_count || shorter->core_count > fuller->core_count)
        return (gs_completion){0};
    return complete_words(all, shorter, fuller);
}

bool gs_is_partial_copy(const gs_spellings *all, const gs_spelling *copy,
                        const gs_spelling *whole) {
    const gs_moment *day = &whole->quantity->moment;
    if (whole->quantity->kind == GS_MOMENT && day->month != GS_MISSING)
        return copy->quantity->kind == GS_MOMENT
                   ? copy->quantity->moment.day == GS_MISSING &&
                         gs_completion_of(all, copy, whole).holds
                   : copy->quantity->kind == GS_AMOUNT && copy->text.size == 4 &&
                         copy->quantity->number.value == day->year;
    /* `43 E St` is a street of its own, and `Plan B` is not short for `Plan Basic`. */
    if (copy->digits || copy->letters >= whole->letters || copy->core_count != whole->core_count)
        return false;
    if (copy->has_comma != whole->has_comma) { /* `Lee, A` and `Ann Lee` */
        gs_completion how = gs_completion_of(all, copy, whole);
        return how.holds && how.clips && !how.in_doubt && !how.added;
    }
    const gs_word *few = gs_core_of(all, copy), *many = gs_core_of(all, whole);
    for (uint32_t i = 0; i < copy->core_count; i++) {
        bool ends = i + 1 == copy->core_count && few[i].end == copy->text.size && !copy->has_comma;
        if (few[i].plain != many[i].plain &&
            (few[i].length > 1 || !abbreviates(all, &few[i], &many[i]) || (ends && i) ||
             (copy->core_count == 1 && copy->is_category && gs_has_few_values(all->habits))))
            return false;
    }
    return copy->core_key != whole->core_key;
}

uint32_t gs_slips_between(const gs_spelling *a, const gs_spelling *b) {
    uint32_t longer = GS_MAX(a->letters, b->letters), shorter = GS_MIN(a->letters, b->letters);
    uint32_t most = GS_MIN((longer + 2) / 4, MOST_SLIPS);
    if (longer - shorter > most ||
        (uint32_t)__builtin_popcountll(a->characters ^ b->characters) > 2 * most)
        return 0;
    uint32_t slips = gs_count_slips(a->plain, b->plain);
    return slips > most ? 0 : slips;
}

double gs_gap_between(uint32_t traits, const gs_spelling *a, const gs_spelling *b) {
    const gs_number *x = &a->quantity->number, *y = &b->quantity->number;
    if (a->quantity->kind != GS_AMOUNT || b->quantity->kind != GS_AMOUNT ||
        (x->after.size && y->after.size && !gs_text_equal(x->after, y->after)) ||
        (x->before.size && y->before.size && !gs_text_equal(x->before, y->before)))
        return -1;
    double gap = fabs(x->value - y->value), size = GS_MAX(fabs(x->value), fabs(y->value));
    return !(gap < 1e30) ? -1 : traits & GS_RELATIVE && size > 0 ? gap / size : gap;
}

double gs_nearness(const gs_column_habits *habits, const gs_spelling *a, const gs_spelling *b) {
    double gap = gs_gap_between(habits->traits, a, b), scale = habits->nearness;
    return gap < 0 || !scale ? 0 : 1 / (1 + gap / scale * (gap / scale));
}
