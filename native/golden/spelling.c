#include "golden/spelling.h"

#include "golden/tuning.h"
#include "quantity/characters.h"
#include "words/lossy.h"
#include "words/soundness.h"

enum { SPELLINGS_A_BLOCK = 16 };

gs_spellings gs_no_spellings(gs_heap *heap, const gs_golden *golden, uint32_t column) {
    return (gs_spellings){
        .heap = heap, .plan = golden->plan, .column = column, .habits = &golden->columns[column]};
}

gs_reading gs_words_of(const gs_spellings *all, const gs_spelling *spelling) {
    return gs_lexicon_reading(&all->lexicon, spelling->id);
}

static gs_text keep_scratch(gs_spellings *all) {
    gs_text text = gs_buffer_text(&all->scratch);
    all->scratch.count = 0;
    return gs_pool_text(&all->derived, gs_pool_add(all->heap, &all->derived, text));
}

/* What a gap says: the minus of `A-`, the inches of `5"`, the point of `1.5`, or any mark in an
 * e-mail address. Other punctuation says nothing. */
static uint64_t mark_before(const gs_spellings *all, gs_reading words, uint32_t at) {
    const gs_word *word = &words.words[at];
    gs_text gap = gs_lexicon_text(&all->lexicon, word->gap);
    if (!at || !gap.size)
        return 0;
    const gs_word *before = word - 1;
    bool at_end = at == words.count;
    if (!at_end && word->flags & before->flags & GS_IN_ADDRESS)
        return gs_text_hash(gap);
    size_t next = 0;
    uint32_t first = gs_next_narrow(gap, &next);
    if (!at_end && word->flags & GS_FRACTION)
        return first;
    if (first == '-' && before->length <= SHORT_CODE &&
        (at_end || gs_peek_narrow(gap, next) == ' '))
        return first;
    if (before->class != GS_NUMBER)
        return 0;
    if (first == '"' || first == '\'' || first == 0x2032 || first == 0x2033 || first == 0x201D)
        return first;
    /* `1/2`, `1-2` and `1:2` are three values. */
    bool between = !at_end && word->class == GS_NUMBER && !(word->flags & GS_IN_SERIES);
    return between && first != ' ' && first != ',' ? first : 0;
}

static void make_keys(gs_spellings *all, gs_spelling *s, gs_reading words) {
    uint64_t in_order = 0, any_order = 0;
    bool only_digits = s->digits >= PHONE_DIGITS && s->digits == s->letters;
    for (uint32_t at = 0; at <= words.count; at++) {
        const gs_word *word = &words.words[at];
        uint64_t mark = mark_before(all, words, at);
        if (mark)
            s->key = gs_hash_mix(s->key, mark), in_order = gs_hash_mix(in_order, mark);
        if (at == words.count)
            break;
        uint64_t hash = gs_text_hash(gs_word_text(all, word));
        s->key = gs_hash_mix(s->key, hash);
        if (word->class == GS_LETTERS)
            any_order += gs_hash_mix(hash, 1);
        else
            in_order = gs_hash_mix(in_order, hash);
        if (word->class == GS_NUMBER)
            s->numbers = gs_hash_mix(s->numbers, hash);
        only_digits &= !(word->flags & GS_FRACTION);
    }
    if (only_digits && s->quantity->kind != GS_MOMENT) {
        for (uint32_t at = 0; at < words.count; at++)
            gs_put_text(all->heap, &all->scratch, gs_word_text(all, &words.words[at]));
        s->key = gs_hash_mix(0, gs_text_hash(gs_buffer_text(&all->scratch)));
        all->scratch.count = 0;
    }
    s->bag = gs_hash_mix(in_order, any_order);
    if (!words.count || all->habits->traits & GS_COMPARED_EXACTLY)
        s->key = s->bag = gs_text_hash(s->text);
}

static void make_core(gs_spellings *all, gs_spelling *s, gs_reading words) {
    GS_RESERVE(all->heap, all->cores, all->cores.count + GS_LONGEST_CORE);
    s->core_start = all->cores.count, s->core_count = 0, s->core_key = 0;
    if (words.count > GS_LONGEST_CORE)
        return;
    const gs_counts *fillers = &all->habits->counts[GS_KNOWN_FILLERS];
    gs_word *core = all->cores.items + s->core_start;
    for (const gs_word *word = words.words; word < words.words + words.count; word++) {
        bool extra = word->class == GS_LETTERS && word->flags & GS_BRACKETED && s->core_count;
        gs_text text = gs_word_text(all, word);
        extra |= gs_clusters_with(fillers, text) &&
                 !gs_is_stated(all->plan, all->column, GS_FACT_REAL, text);
        for (uint32_t i = 0; i < s->core_count && !extra; i++)
            extra = core[i].plain == word->plain && word->class != GS_NUMBER;
        if (extra)
            continue;
        core[s->core_count++] = *word;
        s->core_key = gs_hash_mix(s->core_key, gs_text_hash(text));
    }
    s->extras = words.count - s->core_count;
    if (s->extras)
        all->cores.count += s->core_count;
    else
        s->core_start = (uint32_t)(words.words - all->lexicon.words.items);
}

static void make_shape(gs_spellings *all, gs_spelling *s, gs_reading words) {
    gs_moment day;
    /* So that `19960816` is of another shape than `19961816`. */
    bool is_day =
        words.count == 1 && s->digits == 8 && gs_read_date(s->text, GS_EITHER_ORDER, &day);
    GS_PUSH(all->heap, all->scratch, s->quantity->kind == GS_MOMENT || is_day ? 'd' : ' ');
    if (words.count == 1 && words.words->class == GS_LETTERS) {
        GS_PUSH(all->heap, all->scratch, (char)('a' + words.words->casing));
        if (words.words->casing == GS_CAPITALS && words.words->length <= SHORT_CODE)
            GS_PUSH(all->heap, all->scratch, (char)('0' + words.words->length));
    } else {
        gs_text shape = gs_lexicon_text(&all->lexicon, words.shape);
        gs_put_text(all->heap, &all->scratch,
                    gs_text_slice(shape, 0, GS_MIN(shape.size, LONGEST_SHAPE)));
    }
    s->shape = keep_scratch(all);
}

static bool has_entity(gs_text text) {
    for (size_t at = 0, next; (next = at) < text.size; at++)
        if (text.bytes[at] == '&' && gs_decode_entity(text, &next) != GS_NONE)
            return true;
    return false;
}

static void read_quantity(gs_spellings *all, gs_spelling *s) {
    static const gs_quantity none = {.kind = GS_NO_QUANTITY};
    gs_quantity found;
    s->quantity = &none;
    if (!s->digits || !gs_read_quantity(s->text, gs_notation_of(all->habits), &found))
        return;
    /* `8:09 PM (runway)` votes for 8:09. */
    if (found.kind == GS_MOMENT)
        s->has_remark = found.moment.remark, found.moment.remark = 0;
    if (!all->spare_quantity_count)
        all->spare_quantities =
            GS_NEW(all->heap, gs_quantity, all->spare_quantity_count = SPELLINGS_A_BLOCK);
    all->spare_quantities[--all->spare_quantity_count] = found;
    s->quantity = &all->spare_quantities[all->spare_quantity_count];
}

static void describe(gs_spellings *all, gs_spelling *s, gs_reading words) {
    bool misread = false;
    for (const gs_word *word = words.words; word < words.words + words.count; word++) {
        if (word > words.words && word->gap != GS_EMPTY_TEXT)
            GS_PUSH(all->heap, all->scratch, ' ');
        gs_put_text(all->heap, &all->scratch, gs_word_text(all, word));
        s->digits += word->class == GS_NUMBER ? word->length : 0;
        s->accents += word->marks;
        misread |= word->escape == GS_MISREAD;
    }
    s->plain = words.count > 1 ? keep_scratch(all)
               : words.count   ? gs_word_text(all, words.words)
                               : gs_trimmed(s->text);
    all->scratch.count = 0;
    s->letters = words.letters;
    s->casing = (uint8_t)gs_casing_of(words);
    s->damage = (uint8_t)(2 * (misread || has_entity(s->text)) + (gs_odd_spaces_in(s->text) > 0));
    s->may_be_garbled = gs_may_be_garbled(s->text);
    for (size_t at = 0; at < s->plain.size; at++)
        s->characters |= UINT64_C(1) << (s->plain.bytes[at] & 63);
    s->has_comma =
        memchr(s->text.bytes, ',', s->text.size) || memchr(s->text.bytes, ';', s->text.size);
}

static void consider(gs_spellings *all, gs_spelling *s) {
    s->is_category = gs_clusters_with(&all->habits->counts[GS_KNOWN_CATEGORIES], s->plain);
    s->placeholder = (uint8_t)gs_placeholder_kind(all, s->text);
    s->is_learned_void = gs_clusters_with(&all->habits->counts[GS_KNOWN_PLACEHOLDERS], s->plain) &&
                         !gs_is_stated(all->plan, all->column, GS_FACT_REAL, s->text);
    s->likelihood = s->familiarity = 0;
}

void gs_reconsider(gs_spellings *all) {
    bool has_fillers = all->habits->counts[GS_KNOWN_FILLERS].counts.count;
    if (has_fillers)
        all->cores.count = 0;
    if (all->fits)
        all->fits->count = 0;
    GS_EACH(gs_spelling *, s, all->spellings) {
        if (has_fillers)
            make_core(all, *s, gs_words_of(all, *s));
        consider(all, *s);
    }
}

gs_spelling *gs_spelling_of(gs_spellings *all, gs_text text) {
    uint32_t id = gs_pool_add(all->heap, &all->texts, text);
    if (id < all->spellings.count)
        return all->spellings.items[id];
    if (!id) {
        gs_lexicon_open(&all->lexicon, all->heap);
        all->fits = GS_NEW(all->heap, gs_word_fits, 1);
    }
    if (!all->spare_count)
        all->spare = GS_NEW(all->heap, gs_spelling, all->spare_count = SPELLINGS_A_BLOCK);
    gs_spelling *s = &all->spare[--all->spare_count];
    GS_PUSH(all->heap, all->spellings, s);
    s->id = id, s->text = gs_pool_text(&all->texts, id);
    gs_lexicon_read(&all->lexicon, id, s->text);
    gs_reading words = gs_words_of(all, s);
    describe(all, s, words);
    read_quantity(all, s);
    make_keys(all, s, words);
    make_core(all, s, words);
    make_shape(all, s, words);
    consider(all, s);
    return s;
}
