#include "join/evidence.h"

#include "align/habits.h"
#include "base/sort.h"
#include "base/unicode.h"
#include "words/slips.h"
#include "words/soundness.h"

enum {
    STRAY_RATIO = 10,    /* what one record in this many adds is a slip or a remark, not news */
    OUTVOTING_RATIO = 3, /* three records with `Hugh` are not short for one with `Hughes` */
    WELL_ATTESTED = 3,   /* records */
    OVERWHELMING = 10    /* times the clusters: that outweighs a lead of one record */
};

/* The side that a respect favours: 0 or 1, or one of these. */
enum { NEITHER = GS_TO_EITHER, UNDECIDED };

typedef struct {
    gs_evidence *evidence;
    const gs_lexicon *lexicon;
    uint32_t cluster;
    gs_spelling sides[2];
    gs_relation relation;
} pair;

static int side_with_more(uint64_t first, uint64_t second) {
    return first == second ? NEITHER : second > first;
}

static gs_reading reading_of(const pair *p, int side) {
    return gs_lexicon_reading(p->lexicon, p->sides[side].value);
}

static gs_text text_of(const pair *p, int side) {
    return gs_table_text(p->evidence->relations->table, p->sides[side].value);
}

static int side_with_more_records(const pair *p) {
    return side_with_more(p->sides[0].records, p->sides[1].records);
}

static void count_words(gs_evidence *evidence, uint32_t cluster) {
    gs_table *table = evidence->relations->table;
    if (gs_map_get(&evidence->word_records, gs_key(cluster, GS_NONE)) != GS_NONE)
        return;
    const gs_original *originals = gs_table_originals(table, cluster);
    gs_ids words = {0};
    for (uint32_t i = 0; i < table->clusters[cluster].original_count; i++) {
        gs_reading reading = gs_read_value(evidence->relations, originals[i].value);
        *gs_map_at(table->heap, &evidence->word_records, gs_key(cluster, GS_NONE), 0) +=
            originals[i].records;
        words.count = 0;
        for (uint32_t at = 0; at < reading.count; at++)
            GS_PUSH(table->heap, words, reading.words[at].plain);
        words.count = gs_sort_distinct(table->heap, words.items, words.count);
        GS_EACH(uint32_t, word, words) {
            *gs_map_at(table->heap, &evidence->word_records, gs_key(cluster, *word), 0) +=
                originals[i].records;
        }
    }
    GS_RELEASE(table->heap, words);
}

typedef struct {
    uint32_t records, clusters;
} support;

/* A phrase is as well supported as its rarest word. */
static support support_of(const pair *p, uint32_t phrase) {
    gs_text text = gs_lexicon_text(p->lexicon, phrase);
    support least = {UINT32_MAX, UINT32_MAX};
    for (size_t start = 0, end; start < text.size; start = end + 1) {
        const char *space = memchr(text.bytes + start, ' ', text.size - start);
        end = space ? (size_t)(space - text.bytes) : text.size;
        gs_text word = gs_text_slice(text, start, end);
        uint64_t key = gs_key(p->cluster, gs_pool_find(&p->lexicon->texts, word));
        uint32_t records =
            (uint32_t)key == GS_NONE ? GS_NONE : gs_map_get(&p->evidence->word_records, key);
        least.records = GS_MIN(least.records, records == GS_NONE ? 0 : records);
        least.clusters = GS_MIN(least.clusters, gs_uses_of_text(p->lexicon, word).clusters);
    }
    return least;
}

static bool has_phrase(const pair *p, int side, uint32_t phrase) {
    gs_reading reading = reading_of(p, side);
    for (uint32_t at = 0; at < reading.count; at++)
        if (gs_phrase_end(p->lexicon, reading, at, gs_lexicon_text(p->lexicon, phrase)) != GS_NONE)
            return true;
    return false;
}

/* The records that have the edit's words, on the side that has its `to` and on the other. Words are
 * counted and not values, so that `Brooklyn NY` speaks for `Brooklyn`. That fails for a word that
 * both values have elsewhere, as in `Anderson & Andersen`. */
typedef struct {
    uint64_t with_to, with_from;
} votes;

static votes votes_on(const pair *p, const gs_edit *edit, int to) {
    if (has_phrase(p, to, edit->from) || has_phrase(p, !to, edit->to))
        return (votes){p->sides[to].records, p->sides[!to].records};
    count_words(p->evidence, p->cluster);
    return (votes){support_of(p, edit->to).records, support_of(p, edit->from).records};
}

static bool changes_letters(const gs_edit *edit) {
    return gs_is_slip(edit->kind) && !gs_is_cosmetic(edit->kind);
}

/* `to` is the side that has the edit's `to`. */
static int side_of_slip(const pair *p, const gs_edit *edit, int to) {
    votes records = votes_on(p, edit, to);
    int order = GS_COMPARE(records.with_to, records.with_from);
    uint32_t to_clusters = support_of(p, edit->to).clusters;
    uint32_t from_clusters = support_of(p, edit->from).clusters;
    int by_column = GS_COMPARE(to_clusters, from_clusters);
    /* Six records with `Blunt` against seven with `Blount` are a dispute, and no slip. */
    uint64_t fewer = GS_MIN(records.with_to, records.with_from);
    if (order && fewer >= WELL_ATTESTED && records.with_to + records.with_from < 3 * fewer &&
        by_column != order)
        return UNDECIDED;
    /* `Elm treet` and `Elm s treet` are too few to outvote one `Elm street`. */
    uint64_t rarer = GS_MAX(GS_MIN(to_clusters, from_clusters), 1);
    if (changes_letters(edit) && by_column == -order &&
        records.with_to + records.with_from == 2 * fewer + 1 &&
        GS_MAX(to_clusters, from_clusters) >= OVERWHELMING * rarer)
        return UNDECIDED;
    if (!order && gs_steps(p->evidence->relations, p->relation.set).count == 1)
        order = GS_COMPARE(gs_clusters_with_value(p->lexicon, text_of(p, to)),
                           gs_clusters_with_value(p->lexicon, text_of(p, !to)));
    order = order ? order : by_column;
    if (!order)
        return edit->detail == GS_PLAINLY_PARTED ? to : UNDECIDED;
    return order > 0 ? to : !to;
}

/* `Ste` is short for `Suite` if many clusters have both, and `Suite` is the commoner. */
static bool is_usual_abbreviation(const gs_lexicon *lexicon, const gs_edit *edit) {
    return gs_uses_of(lexicon, edit->to).clusters >= gs_uses_of(lexicon, edit->from).clusters &&
           gs_standing_of(lexicon, edit) == GS_HABIT;
}

/* `male` and `female`, or `care` and `carx`, but not `&` and `and`, or `Bob` and `Robert`. */
static bool look_alike(gs_text a, gs_text b) {
    return gs_count_slips(a, b) <= GS_MIN(a.size, b.size) / 2;
}

static bool swaps_words(const gs_edit *edit) {
    return edit->kind == GS_SWAP || edit->kind == GS_STAND_IN;
}

bool gs_may_be_slip(const gs_lexicon *lexicon, const gs_edit *edit) {
    return gs_is_slip(edit->kind) || edit->detail == GS_ONE_LETTER_SHORT ||
           edit->context == GS_FAR_RARER ||
           ((swaps_words(edit) || edit->kind == GS_NUMBER_WORD) &&
            look_alike(gs_lexicon_text(lexicon, edit->from), gs_lexicon_text(lexicon, edit->to)));
}

static bool are_equally_sound(const pair *p) {
    return gs_soundness_of_case(reading_of(p, 0)) == gs_soundness_of_case(reading_of(p, 1));
}

static int side_of_case(const pair *p, const gs_edit *edit, int to) {
    int side = side_with_more((uint64_t)gs_soundness_of_case(reading_of(p, 0)),
                              (uint64_t)gs_soundness_of_case(reading_of(p, 1)));
    if (side != NEITHER)
        return side;
    side = side_with_more_records(p);
    /* Two records with `Main street` are too few against one with `Main Street`. */
    bool lacks_a_capital = edit->context == GS_FIRST_LETTER && edit->detail != GS_INSIDE_A_WORD;
    if (side == NEITHER || (lacks_a_capital && to != NEITHER &&
                            p->sides[!to].records <= 2 * (uint64_t)p->sides[to].records))
        return to;
    return side;
}

/* Words that the column shows to be junk, one that is glued on, or the stray sign of `* Acme`. */
static bool is_junk(const gs_lexicon *lexicon, const gs_edit *edit) {
    if (edit->detail == GS_GLUED_ON)
        return true;
    gs_text words = gs_lexicon_text(lexicon, edit->to);
    const char *space = memchr(words.bytes, ' ', words.size);
    gs_text first = gs_text_slice(words, 0, space ? (size_t)(space - words.bytes) : words.size);
    return edit->kind != GS_PART && (gs_is_junk_word(gs_uses_of_text(lexicon, first)) ||
                                     (words.size == 1 && memchr("*|^~`=", *words.bytes, 6)));
}

/* Whether this many records in four, or more, came with the phrase. */
static bool is_in_quarters(const pair *p, uint32_t phrase, uint64_t quarters) {
    count_words(p->evidence, p->cluster);
    uint64_t all = gs_map_get(&p->evidence->word_records, gs_key(p->cluster, GS_NONE));
    return (uint64_t)support_of(p, phrase).records * 4 >= quarters * all;
}

static int side_of_omission(const pair *p, const gs_edit *edit, int to) {
    uint64_t with = p->sides[to].records, without = p->sides[!to].records;
    if (!is_junk(p->lexicon, edit))
        return with * STRAY_RATIO <= without ? !to : to;
    return with <= without || (edit->to && !is_in_quarters(p, edit->to, 2)) ? !to : to;
}

static int side_of_abbreviation(const pair *p, const gs_edit *edit, int to) {
    if (edit->detail != GS_TWO_LETTERS_SHORT || is_usual_abbreviation(p->lexicon, edit))
        return to;
    votes records = votes_on(p, edit, to);
    return records.with_to * OUTVOTING_RATIO <= records.with_from ? !to : to;
}

/* The reviewer has given the direction, which the records may refuse. */
static int side_as_named(const pair *p, const gs_edit *edit, int to, bool turned) {
    votes records = gs_may_be_slip(p->lexicon, edit) ? votes_on(p, edit, to) : (votes){0};
    if (turned ? records.with_to > records.with_from : records.with_from > records.with_to)
        return UNDECIDED;
    return turned ? !to : to;
}

static int side_of_form(const pair *p, const gs_edit *edit, int to, bool turned) {
    int side = edit->kind == GS_CASE ? side_of_case(p, edit, to) : to;
    return turned && side != NEITHER ? !side : side;
}

/* `to` is the side that the edit's heading points to. */
static int side_of(const pair *p, const gs_edit *edit, int to, gs_stance stance) {
    if (stance.moot && (gs_is_slip(edit->kind) || !gs_may_be_slip(p->lexicon, edit)))
        return NEITHER;
    if (to == NEITHER || (gs_is_cosmetic(edit->kind) && !gs_is_slip(edit->kind)))
        return side_of_form(p, edit, to, stance.turned);
    if (stance.named && !gs_is_slip(edit->kind) && !gs_omits(edit->kind))
        return side_as_named(p, edit, to, stance.turned || stance.moot);
    if (gs_may_be_slip(p->lexicon, edit) || (swaps_words(edit) && !stance.turned)) {
        int side = side_of_slip(p, edit, to);
        return side == UNDECIDED && stance.named ? to : side;
    }
    if (stance.turned)
        return !to;
    if (edit->kind == GS_REMARK) /* what nearly all records have is part of the name */
        return is_in_quarters(p, edit->from, 3) ? UNDECIDED : to;
    return gs_omits(edit->kind) ? side_of_omission(p, edit, to) : side_of_abbreviation(p, edit, to);
}

static uint32_t accents_in(const pair *p, int side, const gs_edit *edit) {
    gs_reading reading = reading_of(p, side);
    uint32_t accents = 0;
    for (uint32_t at = 0; at < reading.count; at++)
        if (reading.words[at].plain == edit->from || reading.words[at].plain == edit->to)
            accents += reading.words[at].marks;
    return accents;
}

static pair pair_of(gs_evidence *evidence, uint32_t cluster, gs_spelling first, gs_spelling second,
                    const gs_consent *consent) {
    gs_relations *relations = evidence->relations;
    gs_read_value(relations, first.value);
    gs_read_value(relations, second.value);
    return (pair){evidence,
                  &relations->lexicon,
                  cluster,
                  {first, second},
                  gs_account_of(relations, first.value, second.value, consent)};
}

gs_comparison gs_compare_spellings(gs_evidence *evidence, uint32_t cluster, gs_spelling first,
                                   gs_spelling second, const gs_consent *consent) {
    pair p = pair_of(evidence, cluster, first, second, consent);
    gs_comparison found = {.unasked = p.relation.set == GS_NONE};
    /* The edit that moves or adds a first or last word hides the space that stands beside it. */
    int tidy =
        side_with_more(!gs_has_ragged_edge(text_of(&p, 0)), !gs_has_ragged_edge(text_of(&p, 1)));
    gs_list steps = gs_steps_of(evidence->relations, p.relation);
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = gs_edit_of(evidence->relations, steps.items[i]);
        gs_stance stance = consent->stance_on(consent->context, gs_step_edit(steps.items[i]));
        int side = side_of(&p, edit, (int)gs_step_heading(steps.items[i], p.relation), stance);
        if (edit->kind == GS_PUNCTUATE && (stance.moot || stance.turned))
            tidy = NEITHER;
        if (edit->kind == GS_PUNCTUATE && side == NEITHER && !stance.moot &&
            first.records != second.records)
            found.usual_marks[second.records > first.records] = true;
        found.unasked |= !stance.accepted;
        /* `Koeln` and `Jose` are no mending of `Köln` and `Jossé`. */
        found.undecided |=
            side == UNDECIDED || (side < NEITHER && changes_letters(edit) &&
                                  accents_in(&p, side, edit) < accents_in(&p, !side, edit));
        if (side < NEITHER) {
            found.better[side] |= edit->kind != GS_CASE || !are_equally_sound(&p);
            found.says_more[side] |= gs_is_lossy(edit->kind);
            found.better_case[side] |= edit->kind == GS_CASE;
        }
    }
    if (tidy != NEITHER)
        found.better[tidy] = true;
    return found;
}

/* Whether the second spelling, which fewer records hold, is the first with a few characters
 * mistyped. No edit explains that in a number: `334x561400` for `3347561400`. */
static bool mistypes(const pair *p) {
    gs_reading first = reading_of(p, 0), second = reading_of(p, 1);
    gs_text from = text_of(p, 0), to = text_of(p, 1);
    if (!p->sides[1].records || p->sides[1].records >= p->sides[0].records ||
        from.size != to.size || first.letters != second.letters)
        return false;
    size_t mistyped = 0;
    for (size_t i = 0; i < from.size; i++)
        mistyped += gs_class_of((uint8_t)from.bytes[i]) == GS_DIGIT && from.bytes[i] != to.bytes[i];
    return mistyped && mistyped <= from.size / 3;
}

/* `N/A` or `-` in place of a value. */
static bool loses_its_value(const pair *p) {
    gs_relations *relations = p->evidence->relations;
    uint32_t before = p->sides[0].value;
    if (reading_of(p, 1).letters)
        return gs_is_placeholder_for(relations, p->sides[1].value, before);
    return reading_of(p, 0).letters &&
           !gs_is_placeholder(&relations->placeholders, gs_table_text(relations->table, before));
}

static bool is_slip_of_second(const pair *p, const gs_edit *edit, int to, bool is_only_edit) {
    votes records = votes_on(p, edit, to);
    uint64_t first = to ? records.with_from : records.with_to,
             second = to ? records.with_to : records.with_from;
    /* A word that no record of the cluster has is a house style, and nobody's slip. */
    if (!second)
        return false;
    if (!gs_is_slip(edit->kind))
        return second < first || (second == first && to && edit->context == GS_FAR_RARER);
    int side = side_of_slip(p, edit, to);
    return side == 0 || (side == UNDECIDED && is_only_edit);
}

bool gs_spreads_slip(gs_evidence *evidence, uint32_t cluster, uint32_t before, uint32_t after) {
    const gs_table *table = evidence->relations->table;
    pair p = pair_of(evidence, cluster, gs_spelling_in(table, cluster, before),
                     gs_spelling_in(table, cluster, after), NULL);
    gs_list steps = gs_steps_of(evidence->relations, p.relation);
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = gs_edit_of(evidence->relations, steps.items[i]);
        int to = (int)gs_step_heading(steps.items[i], p.relation);
        if (to != NEITHER && gs_may_be_slip(p.lexicon, edit) &&
            is_slip_of_second(&p, edit, to, steps.count == 1))
            return true;
    }
    return mistypes(&p) || loses_its_value(&p) ||
           (gs_has_caps_lock(reading_of(&p, 1)) && !gs_has_caps_lock(reading_of(&p, 0)));
}

gs_spelling gs_spelling_in(const gs_table *table, uint32_t cluster, uint32_t value) {
    uint32_t place = gs_table_find_held(table, cluster, value);
    return (gs_spelling){value,
                         place == GS_NONE ? 0 : gs_table_held(table, cluster)[place].records};
}

int gs_compare_support(const gs_evidence *evidence, gs_spelling first, gs_spelling second) {
    if (first.records != second.records)
        return GS_COMPARE(second.records, first.records);
    const gs_relations *relations = evidence->relations;
    gs_text a = gs_table_text(relations->table, first.value);
    gs_text b = gs_table_text(relations->table, second.value);
    int order = GS_COMPARE(gs_clusters_with_value(&relations->lexicon, b),
                           gs_clusters_with_value(&relations->lexicon, a));
    order = order ? order : GS_COMPARE(gs_odd_spaces_in(a), gs_odd_spaces_in(b));
    order = order ? order : GS_COMPARE(b.size, a.size);
    return order ? order : gs_text_compare(a, b);
}
