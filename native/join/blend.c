/* A blend is found by trial: each piece of one value is put into the other, and stays if the
 * evidence finds the result better in some respect and worse in none. */
#include "join/blend.h"

#include "align/quantities.h"
#include "base/unicode.h"
#include "quantity/characters.h"
#include "words/recase.h"

enum { MOST_PIECES = 16 };

/* Bytes of the base, and the bytes of the donor that could take their place. */
typedef struct {
    uint32_t start, end, donor_start, donor_end;
} piece;

typedef struct {
    gs_evidence *evidence;
    gs_relations *relations;
    uint32_t cluster;
    const gs_consent *consent;
    gs_text texts[2]; /* the base and the donor */
    piece pieces[MOST_PIECES];
    uint32_t piece_count;
    gs_buffer made;
} blender;

/* Anchors are the words that stand for each other one to one. */
static bool is_anchor(const gs_aligner *aligner, int side, uint32_t at) {
    const gs_side *own = &aligner->sides[side];
    const gs_slot *slot = &own->slots.items[at];
    if (slot->partner == GS_NONE || slot->link == GS_EXPLAINED)
        return false;
    const gs_slot *partner = &aligner->sides[!side].slots.items[slot->partner];
    return !((slot->word.flags | slot[1].word.flags | partner->word.flags | partner[1].word.flags) &
             GS_PIECE);
}

/* The first anchor from `at` on, or the count of words. */
static uint32_t next_anchor(const gs_aligner *aligner, int side, uint32_t at) {
    while (at < aligner->sides[side].slots.count && !is_anchor(aligner, side, at))
        at++;
    return at;
}

static uint32_t start_of(const blender *b, int side, uint32_t at) {
    const gs_side *own = &b->relations->aligner.sides[side];
    return at < own->slots.count ? own->slots.items[at].word.start : (uint32_t)b->texts[side].size;
}

/* Where the word before `at` ends. Its full stop comes and goes with it. */
static uint32_t end_before(const blender *b, int side, uint32_t at) {
    if (!at)
        return 0;
    const gs_word *word = &b->relations->aligner.sides[side].slots.items[at - 1].word;
    gs_text text = b->texts[side];
    return word->end +
           (word->class == GS_LETTERS && word->end < text.size && text.bytes[word->end] == '.');
}

static void add_piece(blender *b, piece next) {
    if (b->piece_count < MOST_PIECES &&
        !gs_text_equal(gs_text_slice(b->texts[0], next.start, next.end),
                       gs_text_slice(b->texts[1], next.donor_start, next.donor_end)))
        b->pieces[b->piece_count++] = next;
}

/* What follows an anchor, from word `at` of the base and word `donor_at` of the donor. */
static void add_stretch(blender *b, uint32_t at, uint32_t donor_at) {
    const gs_aligner *aligner = &b->relations->aligner;
    const gs_side *base = &aligner->sides[0];
    uint32_t next = next_anchor(aligner, 0, at), donor_next = next_anchor(aligner, 1, donor_at);
    uint32_t expected =
        next < base->slots.count ? base->slots.items[next].partner : aligner->sides[1].slots.count;
    piece stretch = {end_before(b, 0, at), start_of(b, 0, next), end_before(b, 1, donor_at),
                     start_of(b, 1, donor_next)};
    /* The words go on in another order, so the base keeps its gap: the `J.` of `Lee, Mary J.` */
    if (expected != donor_next && at) {
        stretch.end = end_before(b, 0, next);
        stretch.donor_end = end_before(b, 1, donor_next);
        for (int side = 0; side < 2; side++) {
            uint32_t *end = side ? &stretch.donor_end : &stretch.end;
            bool has_words = side ? donor_next > donor_at : next > at;
            *end +=
                has_words && *end < b->texts[side].size && strchr(")]", b->texts[side].bytes[*end]);
        }
    }
    add_piece(b, stretch);
}

static void find_pieces(blender *b, uint32_t base, uint32_t donor) {
    gs_aligner *aligner = &b->relations->aligner;
    b->texts[0] = gs_table_text(b->relations->table, base);
    b->texts[1] = gs_table_text(b->relations->table, donor);
    b->piece_count = 0;
    gs_read_value(b->relations, base);
    gs_reading donated = gs_read_value(b->relations, donor);
    if (!gs_align(aligner, gs_read_value(b->relations, base), donated))
        return;
    add_stretch(b, 0, 0);
    const gs_side *own = &aligner->sides[0];
    for (uint32_t at = 0; (at = next_anchor(aligner, 0, at)) < own->slots.count; at++) {
        uint32_t partner = own->slots.items[at].partner;
        add_piece(b, (piece){start_of(b, 0, at), end_before(b, 0, at + 1), start_of(b, 1, partner),
                             end_before(b, 1, partner + 1)});
        add_stretch(b, at + 1, partner + 1);
    }
}

static gs_comparison compare(blender *b, gs_spelling first, gs_spelling second) {
    return gs_compare_spellings(b->evidence, b->cluster, first, second, b->consent);
}

static uint32_t intern_made(blender *b) {
    return gs_table_intern(b->relations->table, gs_buffer_text(&b->made));
}

static bool is_glued_in(gs_reading reading, uint32_t word) {
    for (uint32_t at = 0; at + 1 < reading.count; at++)
        if (reading.words[at].plain == word && reading.words[at + 1].gap == GS_EMPTY_TEXT)
            return true;
    return false;
}

/* An initial may touch the next word, but spelt out it needs a space: `C.J.` and `Carl J.` must not
 * give `CarlJ.`, nor `E21st` and `East 21st` give `East21st`. `seam` is where a piece ends. */
static uint32_t parted_at(blender *b, size_t seam, uint32_t base, uint32_t donor) {
    uint32_t made = intern_made(b);
    gs_reading reading = gs_read_value(b->relations, made);
    for (const gs_word *word = reading.words; word + 1 < reading.words + reading.count; word++) {
        if (word->end != seam || word[1].start != seam || word->casing == GS_UNCASED)
            continue;
        uint32_t plain = word->plain;
        if (is_glued_in(gs_read_value(b->relations, base), plain) ||
            is_glued_in(gs_read_value(b->relations, donor), plain))
            break;
        GS_PUSH(b->relations->table->heap, b->made, ' ');
        memmove(b->made.items + seam + 1, b->made.items + seam, b->made.count - seam - 1);
        b->made.items[seam] = ' ';
        return intern_made(b);
    }
    return made;
}

/* From the end, so that a piece does not move those still to come. */
static uint32_t take_good_pieces(blender *b, gs_spelling base, gs_spelling donor) {
    gs_heap *heap = b->relations->table->heap;
    find_pieces(b, base.value, donor.value);
    for (const piece *next = b->pieces + b->piece_count; next-- > b->pieces;) {
        gs_text text = gs_table_text(b->relations->table, base.value);
        b->made.count = 0;
        gs_put_text(heap, &b->made, gs_text_slice(text, 0, next->start));
        gs_put_text(heap, &b->made, gs_text_slice(b->texts[1], next->donor_start, next->donor_end));
        size_t seam = b->made.count;
        gs_put_text(heap, &b->made, gs_text_slice(text, next->end, text.size));
        gs_spelling trial = {parted_at(b, seam, base.value, donor.value), donor.records};
        gs_comparison found = compare(b, base, trial);
        if ((found.better[1] || found.usual_marks[1]) && !found.better[0] && !found.undecided)
            base.value = trial.value;
    }
    return base.value;
}

static uint32_t recased(blender *b, uint32_t value, uint32_t model) {
    gs_table *table = b->relations->table;
    b->made.count = 0;
    gs_put_recased(&b->relations->lexicon, gs_table_text(table, value), gs_table_text(table, model),
                   &b->made);
    return intern_made(b);
}

/* Whether the blend is as good as a spelling that it came from, by edits that are all accepted. */
static bool replaces(blender *b, gs_spelling blend, gs_spelling parent) {
    if (blend.value == parent.value)
        return true;
    gs_comparison found = compare(b, blend, parent);
    return !found.better[1] && !found.undecided && !found.unasked;
}

/* Without the faults that need no other value to mend: `Zo&eacute; ` becomes `Zoé`. */
static uint32_t mended(blender *b, uint32_t value) {
    gs_table *table = b->relations->table;
    gs_text text = gs_trimmed(gs_table_text(table, gs_repaired(b->relations, value, b->consent)));
    b->made.count = 0;
    for (size_t at = 0; at < text.size;) {
        uint32_t point = gs_decode_entity(text, &at);
        if (point == GS_NONE)
            GS_PUSH(table->heap, b->made, text.bytes[at++]);
        else
            gs_put_code_point(table->heap, &b->made, point);
    }
    return intern_made(b);
}

static uint32_t blend(blender *b, const gs_spelling parents[2], gs_comparison found, bool mending) {
    gs_spelling sides[2] = {parents[0], parents[1]};
    for (int side = 0; side < 2 && mending; side++)
        sides[side].value = mended(b, sides[side].value);
    if (mending && sides[0].value == parents[0].value && sides[1].value == parents[1].value)
        return GS_NONE;
    for (int side = 0; side < 2; side++)
        if (found.better_case[side] && !found.better_case[!side])
            sides[!side].value = recased(b, sides[!side].value, sides[side].value);
    for (int base = 0; base < 2; base++) {
        uint32_t made = take_good_pieces(b, sides[base], sides[!base]);
        /* It has the support of whichever parent it is not being held against. */
        if (replaces(b, (gs_spelling){made, parents[1].records}, parents[0]) &&
            replaces(b, (gs_spelling){made, parents[0].records}, parents[1]))
            return made;
    }
    return GS_NONE;
}

/* It takes the other's case and punctuation too, where those are preferred and come out well. */
static uint32_t keep_better(blender *b, const gs_spelling parents[2], gs_comparison found) {
    if (!found.better[0] && !found.better[1])
        return parents[found.better_case[1] && !found.better_case[0]].value;
    int kept = found.better[1];
    gs_spelling made = parents[kept], other = parents[!kept];
    if (found.better_case[!kept] && !found.better_case[kept])
        made.value = recased(b, made.value, other.value);
    if (found.usual_marks[!kept])
        made.value = take_good_pieces(b, made, other);
    made.records = other.records;
    return replaces(b, made, parents[kept]) ? made.value : parents[kept].value;
}

static bool is_quantity(gs_evidence *evidence, gs_spelling spelling) {
    return gs_quantity_of(evidence->relations, spelling.value);
}

/* A layout is a whole: `July 8, 1988` and `07/08/1988` must not give `July 08/1988`. */
static uint32_t choose_whole(const gs_spelling parents[2], gs_comparison found) {
    if (found.says_more[0] && found.says_more[1])
        return GS_NONE;
    const bool *ranked[] = {found.says_more, found.better, found.better_case};
    for (size_t i = 0; i < GS_LENGTH(ranked); i++)
        if (ranked[i][0] != ranked[i][1])
            return parents[ranked[i][1]].value;
    return parents[0].value;
}

uint32_t gs_best_of(gs_evidence *evidence, uint32_t cluster, gs_spelling first, gs_spelling second,
                    const gs_consent *consent) {
    blender b = {evidence, evidence->relations, cluster, .consent = consent};
    gs_comparison found = compare(&b, first, second);
    if (found.undecided)
        return GS_NONE;
    const gs_spelling parents[2] = {first, second};
    if (is_quantity(evidence, first) || is_quantity(evidence, second))
        return choose_whole(parents, found);
    bool each_is_better = found.better[0] && found.better[1];
    uint32_t made =
        each_is_better ? blend(&b, parents, found, true) : keep_better(&b, parents, found);
    if (made == GS_NONE) /* mending may take an edit that is not accepted */
        made = blend(&b, parents, found, false);
    GS_RELEASE(b.relations->table->heap, b.made);
    return made;
}

uint32_t gs_better_of(gs_evidence *evidence, uint32_t cluster, gs_spelling first,
                      gs_spelling second, const gs_consent *consent) {
    gs_comparison found = gs_compare_spellings(evidence, cluster, first, second, consent);
    if (found.undecided || (found.better[0] && found.better[1]))
        return GS_NONE;
    return found.better[1] ? second.value : first.value;
}
