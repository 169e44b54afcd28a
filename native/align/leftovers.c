/* Words without a partner were swapped, if the other value has some in the same place, or dropped.
 */
#include "align/align.h"

enum {
    MOST_DROPPED_WORDS = 4,
    LONGEST_PART = 6,
    MOST_WORDS_SWAPPED_WHOLE = 3,
    FEWEST_COMMON_USES = 10,
    VALUES_A_COMMON_WORD = 50
};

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

/* The leftover words in a row that all have these flags. */
static phrase run_from(const gs_side *side, uint32_t at, uint8_t flags) {
    phrase run = no_phrase;
    while (is_left(side, at) && (side->slots.items[at].word.flags & flags) == flags)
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
static void swap_numbers(gs_aligner *aligner) {
    phrase left[2] = {all_left(&aligner->sides[0], true), all_left(&aligner->sides[1], true)};
    if (left[0].first_number == GS_NONE && left[1].first_number == GS_NONE)
        return;
    bool on_both_sides = left[0].first_number != GS_NONE && left[1].first_number != GS_NONE;
    phrase phrases[2] = {all_left(&aligner->sides[0], on_both_sides),
                         all_left(&aligner->sides[1], on_both_sides)};
    if (phrases[0].count && phrases[1].count)
        note_swap(aligner, phrases);
}

/* The start of the second value's leftover run that has a neighbour in common with this one. */
static uint32_t opposite(const gs_aligner *aligner, uint32_t start, uint32_t end) {
    const gs_side *a = &aligner->sides[0], *b = &aligner->sides[1];
    while (start && a->slots.items[start - 1].link == GS_EXPLAINED &&
           a->slots.items[start - 1].partner == GS_NONE)
        start--;
    uint32_t left = start ? a->slots.items[start - 1].partner : GS_NONE;
    if ((!start || left != GS_NONE) && is_left(b, left + 1))
        return left + 1;
    uint32_t right = end < a->slots.count ? a->slots.items[end].partner : b->slots.count;
    if (right == GS_NONE || !is_left(b, right - 1))
        return GS_NONE;
    /* In a list, what ends one item is not opposite what stands inside the next. */
    if (start && end < a->slots.count &&
        gs_follows_mark(aligner, 0, end, ",;/") != gs_follows_mark(aligner, 1, right, ",;/"))
        return GS_NONE;
    while (is_left(b, right - 1))
        right--;
    return right;
}

static bool is_lone_letter(const gs_side *side, const phrase *run) {
    const gs_word *word = &side->slots.items[run->at[0]].word;
    return run->count == 1 && word->class == GS_LETTERS && word->length == 1;
}

static bool is_common(const gs_aligner *aligner, const gs_side *side, const phrase *run) {
    uint32_t uses = gs_uses_of(aligner->lexicon, side->slots.items[run->at[0]].word.plain).all;
    return run->count == 1 && !is_lone_letter(side, run) && uses >= FEWEST_COMMON_USES &&
           uses >= aligner->lexicon->counted_values / VALUES_A_COMMON_WORD;
}

/* An initial where the other value has a word such as `and` is two omissions, not a swap. */
static bool stand_in_for_each_other(const gs_aligner *aligner, const phrase runs[2]) {
    for (int side = 0; side < 2; side++)
        if (is_lone_letter(&aligner->sides[side], &runs[side]) &&
            is_common(aligner, &aligner->sides[!side], &runs[!side]))
            return false;
    return true;
}

static void swap_runs(gs_aligner *aligner) {
    const gs_side *a = &aligner->sides[0], *b = &aligner->sides[1];
    for (uint32_t at = a->open_start; at < a->open_end; at++) {
        phrase runs[2] = {run_from(a, at, 0)};
        uint32_t other = runs[0].count ? opposite(aligner, at, at + runs[0].count) : GS_NONE;
        at += runs[0].count;
        if (other == GS_NONE)
            continue;
        runs[1] = run_from(b, other, 0);
        if (stand_in_for_each_other(aligner, runs))
            note_swap(aligner, runs);
    }
}

/* A part that is too long to quote is named by no text. */
static void spell_part(const phrase *part, gs_side *side, uint32_t *words) {
    if (part->count <= GS_PHRASE_WORDS)
        spell(part, side, words);
    for (uint32_t i = 0; i < part->count; i++)
        side->slots.items[part->at[0] + i].link = GS_EXPLAINED;
}

static void drop_part(gs_aligner *aligner, int side, const phrase *part, gs_kind kind) {
    gs_found_edit edit = {.kind = (uint8_t)kind, .heading = (uint8_t)side};
    spell_part(part, &aligner->sides[side], edit.to);
    if (part->first_number != GS_NONE)
        edit.context = GS_WITH_DIGITS;
    gs_note_edit(aligner, edit);
}

static phrase next_aside(const gs_side *side, uint32_t at) {
    phrase aside = no_phrase;
    while (at < side->open_end && !aside.count)
        aside = run_from(side, at++, GS_BRACKETED);
    return aside;
}

/* Remarks in brackets are set against each other wherever they stand, since they tend to move with
 * the word that they follow. */
static void explain_asides(gs_aligner *aligner) {
    gs_side *sides = aligner->sides;
    for (;;) {
        phrase asides[2] = {next_aside(&sides[0], sides[0].open_start),
                            next_aside(&sides[1], sides[1].open_start)};
        int to = asides[1].count && asides[1].letters >= asides[0].letters;
        if (!asides[to].count || aligner->hopeless)
            return;
        if (!asides[!to].count) {
            drop_part(aligner, to, &asides[to], GS_ASIDE);
            continue;
        }
        if (asides[0].first_number != GS_NONE || asides[1].first_number != GS_NONE) {
            note_swap(aligner, asides);
            continue;
        }
        gs_found_edit edit = {.kind = GS_OTHER_ASIDE, .heading = (uint8_t)to};
        spell_part(&asides[!to], &sides[!to], edit.from);
        spell_part(&asides[to], &sides[to], edit.to);
        gs_note_edit(aligner, edit);
    }
}

/* The words from `at` on, if they are all left over and make up the whole of a tail. */
static phrase whole_tail(const gs_side *side, uint32_t at) {
    if (!at || side->slots.items[at - 1].word.flags & GS_SUBTITLE)
        return no_phrase;
    phrase tail = run_from(side, at, GS_SUBTITLE);
    for (at += tail.count; at < side->slots.count; at++)
        if (side->slots.items[at].partner != GS_NONE)
            return no_phrase;
    return tail;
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
    }
    /* One word by itself seldom says as much as it does with a second. */
    if (linked < 2 &&
        (edit.kind == GS_LONE_LETTER ||
         (word->class == GS_LETTERS && !gs_is_small_word(aligner->lexicon, word->plain))))
        edit.context = GS_ALONE;
    gs_note_edit(aligner, edit);
    return (gs_kind)edit.kind;
}

static void drop_rest(gs_aligner *aligner, int side, uint32_t linked) {
    const gs_side *own = &aligner->sides[side];
    uint32_t dropped = 0;
    for (uint32_t at = own->open_start; at < own->open_end && !aligner->hopeless; at++) {
        if (!is_left(own, at))
            continue;
        uint32_t count = aligner->edit_count;
        phrase tail = whole_tail(own, at);
        if (tail.count)
            drop_part(aligner, side, &tail, GS_TAIL);
        else if (drop_word(aligner, side, at, linked) == GS_DROP)
            dropped += aligner->edit_count - count;
        aligner->hopeless |= dropped > MOST_DROPPED_WORDS;
    }
}

/* Drops a run of words and numbers that starts or ends one value, such as the date before a time,
 * if the other has nothing in its place. Such runs differ in their words, and are known by their
 * form. */
static void drop_outer_part(gs_aligner *aligner, int side, bool at_end) {
    gs_side *own = &aligner->sides[side], *other = &aligner->sides[!side];
    uint32_t start = at_end ? own->slots.count : 0,
             opposite_end = at_end ? other->slots.count - 1 : 0;
    while (at_end && is_left(own, start - 1))
        start--;
    phrase part = run_from(own, start, 0);
    if (part.first_number == GS_NONE || part.count > LONGEST_PART ||
        all_left(other, true).first_number != GS_NONE ||
        (is_left(other, opposite_end) && other->slots.items[opposite_end].word.length > 1))
        return;
    gs_found_edit edit = {.kind = GS_PART, .heading = (uint8_t)side};
    uint32_t words = 0;
    for (uint32_t at = start + part.count; at-- > start;) {
        const gs_word *word = &own->slots.items[at].word;
        if (word->class == GS_SIGN || word->flags & GS_FRACTION)
            return;
        words += !(word->flags & GS_SUFFIX);
        edit.order = edit.order * 10 + (word->class == GS_LETTERS ? GS_PART_LETTERS
                                        : word->length <= 2       ? GS_PART_SHORT_NUMBER
                                                                  : GS_PART_LONG_NUMBER);
    }
    if (words < 2)
        return;
    for (uint32_t at = start; at < start + part.count; at++)
        own->slots.items[at].link = GS_EXPLAINED;
    gs_note_edit(aligner, edit);
}

void gs_explain_leftovers(gs_aligner *aligner) {
    const gs_side *a = &aligner->sides[0], *b = &aligner->sides[1];
    phrase left[2] = {all_left(a, true), all_left(b, true)};
    uint32_t linked = a->slots.count - left[0].count;
    if (!linked && left[0].count + left[1].count > MOST_WORDS_SWAPPED_WHOLE) {
        aligner->hopeless = true;
        return;
    }
    if (linked)
        explain_asides(aligner);
    for (int end = 0; end < 4 && linked >= 2; end++)
        if (left[end / 2].first_number != GS_NONE)
            drop_outer_part(aligner, end / 2, end % 2);
    if (left[0].count && left[1].count) {
        swap_numbers(aligner);
        swap_runs(aligner);
    }
    drop_rest(aligner, 0, linked);
    drop_rest(aligner, 1, linked);
}
