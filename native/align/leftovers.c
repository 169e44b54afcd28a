/* Words without a partner were swapped, if the other value has some in the same place, or dropped.
 */
#include "align/align.h"

enum { MOST_DROPPED_WORDS = 4, MOST_WORDS_SWAPPED_WHOLE = 3 };

/* Some of one side's words, by position. */
typedef struct {
    uint32_t at[GS_PHRASE_WORDS];
    uint32_t count; /* may be more than `at` holds */
    uint32_t letters;
    uint32_t first_number; /* its position, or GS_NONE */
} phrase;

static const phrase no_phrase = {.first_number = GS_NONE};

static bool is_left(const gs_side *side, uint32_t at) {
    return at < side->slots.count && side->slots.items[at].link == GS_UNLINKED;
}

static void extend(phrase *p, const gs_side *side, uint32_t at) {
    const gs_word *word = &side->slots.items[at].word;
    if (p->count < GS_PHRASE_WORDS)
        p->at[p->count] = at;
    p->count++;
    p->letters += word->class == GS_LETTERS ? word->length : 0;
    if (word->class == GS_NUMBER && p->first_number == GS_NONE)
        p->first_number = at;
}

static phrase run_from(const gs_side *side, uint32_t at) {
    phrase run = no_phrase;
    while (is_left(side, at))
        extend(&run, side, at++);
    return run;
}

static void spell(const phrase *p, gs_side *side, uint32_t *words) {
    for (uint32_t i = 0; i < p->count; i++) {
        gs_slot *slot = &side->slots.items[p->at[i]];
        words[i] = slot->word.flags & GS_FRACTION ? slot->word.plain : slot->word.sense;
        slot->link = GS_EXPLAINED;
    }
}

static int compare_phrases(const gs_aligner *aligner, const uint32_t *a, const uint32_t *b) {
    int order = 0;
    for (int i = 0; i < GS_PHRASE_WORDS && !order; i++)
        order = gs_pool_compare(&aligner->lexicon->texts, a[i], b[i]);
    return order;
}

static void note_swap(gs_aligner *aligner, const phrase phrases[2]) {
    if (phrases[0].count > GS_PHRASE_WORDS || phrases[1].count > GS_PHRASE_WORDS) {
        aligner->hopeless = true;
        return;
    }
    uint32_t words[2][GS_PHRASE_WORDS] = {0};
    spell(&phrases[0], &aligner->sides[0], words[0]);
    spell(&phrases[1], &aligner->sides[1], words[1]);
    int order = GS_COMPARE(phrases[0].letters, phrases[1].letters);
    int to = (order ? order : compare_phrases(aligner, words[0], words[1])) < 0;
    const phrase *worded = &phrases[to], *other = &phrases[!to];
    bool names_number = order && other->first_number != GS_NONE;
    gs_found_edit edit = {.kind = names_number ? GS_NUMBER_WORD : GS_SWAP, .heading = (uint8_t)to};
    memcpy(edit.from, words[!to], sizeof edit.from);
    memcpy(edit.to, words[to], sizeof edit.to);
    gs_note_edit(aligner, edit);
    /* The pair counts as a number when the order of numbers is read. */
    if (names_number)
        gs_link(aligner, !to, other->first_number,
                worded->first_number != GS_NONE ? worded->first_number : worded->at[0],
                GS_EXPLAINED);
}

static phrase all_left(const gs_side *side, bool with_suffixes) {
    phrase all = no_phrase;
    for (uint32_t at = side->open_start; at < side->open_end; at++) {
        bool on_linked_number =
            side->slots.items[at].word.flags & GS_SUFFIX && !is_left(side, at - 1);
        if (is_left(side, at) && (with_suffixes || !on_linked_number))
            extend(&all, side, at);
    }
    return all;
}

/* A number that one value lacks goes with whatever that value has instead, wherever it stands:
 * `19` with the `7` and `pm` of `7:10 pm`. */
static void swap_numbers(gs_aligner *aligner, const phrase left[2]) {
    bool on_both_sides = left[0].first_number != GS_NONE && left[1].first_number != GS_NONE;
    phrase phrases[2] = {all_left(&aligner->sides[0], on_both_sides),
                         all_left(&aligner->sides[1], on_both_sides)};
    if (phrases[0].count && phrases[1].count)
        note_swap(aligner, phrases);
}

/* The start of the second value's leftover run that has a neighbour in common with this one. */
static uint32_t opposite(const gs_aligner *aligner, uint32_t start, uint32_t end) {
    const gs_side *a = &aligner->sides[0], *b = &aligner->sides[1];
    uint32_t left = start ? a->slots.items[start - 1].partner : GS_NONE;
    if ((!start || left != GS_NONE) && is_left(b, left + 1))
        return left + 1;
    uint32_t right = end < a->slots.count ? a->slots.items[end].partner : b->slots.count;
    if (right == GS_NONE || !is_left(b, right - 1))
        return GS_NONE;
    while (is_left(b, right - 1))
        right--;
    return right;
}

/* Whether the words are all of one sort, so that one could stand in for another of that sort. */
static int sort_of(const gs_side *side, const phrase *run) {
    const gs_word *word = &side->slots.items[run->at[0]].word;
    if (run->count == 1 && word->class == GS_LETTERS && word->length == 1)
        return GS_LONE_LETTER;
    const gs_word *last = &side->slots.items[run->at[0] + run->count - 1].word;
    return word->flags & last->flags & GS_BRACKETED ? GS_ASIDE : GS_DROP;
}

static void swap_runs(gs_aligner *aligner) {
    const gs_side *a = &aligner->sides[0], *b = &aligner->sides[1];
    for (uint32_t at = a->open_start; at < a->open_end; at++) {
        phrase runs[2] = {run_from(a, at)};
        uint32_t other = runs[0].count ? opposite(aligner, at, at + runs[0].count) : GS_NONE;
        at += runs[0].count;
        if (other == GS_NONE)
            continue;
        runs[1] = run_from(b, other);
        /* An initial beside an aside is two omissions, not one thing in place of another. */
        int first = sort_of(a, &runs[0]), second = sort_of(b, &runs[1]);
        if (first == second || first == GS_DROP || second == GS_DROP)
            note_swap(aligner, runs);
    }
}

/* The words from `at` that are all left over and make up a whole aside or tail, or none. */
static phrase whole_part(const gs_side *side, uint32_t at, uint8_t flag) {
    const gs_slot *slots = side->slots.items;
    if (!at || (slots[at - 1].word.flags & flag && slots[at - 1].link != GS_EXPLAINED))
        return no_phrase;
    phrase part = no_phrase;
    for (; at < side->slots.count && slots[at].word.flags & flag; at++) {
        if (!is_left(side, at))
            return no_phrase;
        extend(&part, side, at);
    }
    return part;
}

static bool drop_part(gs_aligner *aligner, int side, uint32_t at, gs_kind kind, uint8_t flag) {
    gs_side *own = &aligner->sides[side];
    phrase part = whole_part(own, at, flag);
    if (!part.count)
        return false;
    gs_found_edit edit = {.kind = (uint8_t)kind, .heading = (uint8_t)side};
    if (part.first_number != GS_NONE)
        edit.context = GS_WITH_DIGITS;
    else if (part.count <= GS_PHRASE_WORDS)
        spell(&part, own, edit.to);
    for (uint32_t i = 0; i < part.count; i++)
        own->slots.items[at + i].link = GS_EXPLAINED;
    gs_note_edit(aligner, edit);
    return true;
}

static gs_kind drop_word(gs_aligner *aligner, int side, uint32_t at, uint32_t linked) {
    const gs_side *own = &aligner->sides[side];
    const gs_word *word = &own->slots.items[at].word;
    gs_found_edit edit = {GS_DROP, (uint8_t)gs_context_at(own, at), (uint8_t)side,
                          .to = {word->plain}};
    if (word->flags & GS_SUFFIX && word->length > 1) {
        edit.kind = GS_NUMBER_SUFFIX;
        edit.context = GS_ANYWHERE;
    } else if (word->length == 1 && word->casing != GS_UNCASED && edit.context != GS_AFTER_NUMBER &&
               !(word->flags & GS_ATTACHED && word->casing == GS_LOWERCASE)) {
        edit.kind = GS_LONE_LETTER;
        edit.to[0] = GS_EMPTY_TEXT;
        if (linked < 2)
            edit.context = GS_ALONE;
    }
    gs_note_edit(aligner, edit);
    return (gs_kind)edit.kind;
}

static void drop_rest(gs_aligner *aligner, int side, uint32_t linked) {
    const gs_side *own = &aligner->sides[side];
    uint32_t before = aligner->edit_count, general = 0;
    for (uint32_t at = own->open_start; at < own->open_end && !aligner->hopeless; at++) {
        uint32_t count = aligner->edit_count;
        if (!is_left(own, at))
            continue;
        if (drop_part(aligner, side, at, GS_TAIL, GS_SUBTITLE) ||
            drop_part(aligner, side, at, GS_ASIDE, GS_BRACKETED) ||
            drop_word(aligner, side, at, linked) != GS_DROP)
            general += aligner->edit_count - count;
        aligner->hopeless |= aligner->edit_count - before - general > MOST_DROPPED_WORDS;
    }
}

void gs_explain_leftovers(gs_aligner *aligner) {
    const gs_side *a = &aligner->sides[0], *b = &aligner->sides[1];
    phrase left[2] = {all_left(a, true), all_left(b, true)};
    uint32_t linked = a->slots.count - left[0].count;
    if (!linked && left[0].count + left[1].count > MOST_WORDS_SWAPPED_WHOLE) {
        aligner->hopeless = true;
        return;
    }
    if (left[0].count && left[1].count) {
        if (left[0].first_number != GS_NONE || left[1].first_number != GS_NONE)
            swap_numbers(aligner, left);
        swap_runs(aligner);
    }
    drop_rest(aligner, 0, linked);
    drop_rest(aligner, 1, linked);
}
