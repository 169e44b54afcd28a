#include "join/compare.h"

#include "align/habits.h"
#include "join/difference.h"
#include "join/tuning.h"
#include "words/lossy.h"
#include "words/slips.h"
#include "words/soundness.h"

/* The side that a respect favours: 0 or 1, or one of these. */
enum { NEITHER = GS_TO_EITHER, UNDECIDED };

typedef struct {
    gs_comparer *comparer;
    const gs_lexicon *lexicon;
    uint32_t cluster;
    gs_variant sides[2];
    gs_relation relation;
} pair;

static pair pair_of(gs_comparer *comparer, uint32_t cluster, gs_variant first, gs_variant second,
                    const gs_consent *consent) {
    gs_relations *relations = comparer->relations;
    gs_read_value(relations, first.value);
    gs_read_value(relations, second.value);
    return (pair){comparer,
                  &relations->lexicon,
                  cluster,
                  {first, second},
                  gs_account_of(relations, first.value, second.value, consent)};
}

static int side_with_more(uint64_t first, uint64_t second) {
    return first == second ? NEITHER : second > first;
}

static gs_reading reading_of(const pair *p, int side) {
    return gs_lexicon_reading(p->lexicon, p->sides[side].value);
}

static gs_text text_of(const pair *p, int side) {
    return gs_table_text(p->comparer->relations->table, p->sides[side].value);
}

static gs_judgement judgement_of(const pair *p, int side) {
    return gs_judgement_of(p->comparer->judge, p->cluster, p->sides[side].judged_as);
}

/* The side that the judge is sure of. */
static int side_of_judge(const pair *p, gs_difference difference) {
    gs_judgement all[2] = {judgement_of(p, 0), judgement_of(p, 1)};
    int side =
        all[0].chance == all[1].chance ? all[1].fit > all[0].fit : all[1].chance > all[0].chance;
    gs_judgement winner = all[side], loser = all[!side];
    double fit = difference == GS_OF_TYPO && loser.chance ? winner.fit - loser.fit : 0;
    bool is_contested = p->sides[!side].records >= GS_WELL_ATTESTED;
    if (fit > GS_CLEARLY_FITTER && !is_contested &&
        (winner.chance >= GS_PLAUSIBLE || loser.chance < GS_NEGLIGIBLE))
        return side;
    if (winner.chance >= GS_LIKELY && fit >= -GS_CLEARLY_FITTER && !is_contested &&
        winner.chance >
            loser.chance * (difference == GS_OF_TYPO ? GS_ODDS_OF_TYPO : GS_ODDS_OF_CONTENT))
        return side;
    return p->sides[side].records >= GS_WELL_ATTESTED &&
                   winner.chance > GS_ODDS_BEYOND_DOUBT * loser.chance
               ? side
               : UNDECIDED;
}

/* Whether another edit than this one spells out a word of that side. */
static bool is_abbreviated(const pair *p, int side, const gs_edit *edit) {
    gs_list steps = gs_steps_of(p->comparer->relations, p->relation);
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *other = gs_edit_of(p->comparer->relations, steps.items[i]);
        if (other != edit && gs_abbreviates(other->kind) && other->detail != GS_ONE_LETTER_SHORT &&
            (int)gs_step_heading(steps.items[i], p->relation) != side)
            return true;
    }
    return false;
}

/* The paper's method fits no habits, and takes the reviewer's word for them. */
static bool is_usual(const pair *p, const gs_edit *edit) {
    return p->comparer->only_programs || gs_standing_of(p->lexicon, edit) == GS_HABIT;
}

static gs_difference difference_of(const pair *p, const gs_edit *edit, int to, bool named) {
    gs_setting setting = {named, is_usual(p, edit),
                          .words = GS_MAX(reading_of(p, 0).count, reading_of(p, 1).count)};
    if (to != NEITHER) {
        setting.abbreviated = gs_is_lossy(edit->kind) && is_abbreviated(p, !to, edit);
        setting.from_records = p->sides[!to].records;
        setting.to_records = p->sides[to].records;
    } else if (edit->kind == GS_ROTATE || edit->kind == GS_REORDER) {
        setting.same_sense = judgement_of(p, 0).sense == judgement_of(p, 1).sense;
    }
    return gs_difference_of(p->lexicon, edit, setting);
}

static bool are_equally_sound(const pair *p) {
    return gs_soundness_of_case(reading_of(p, 0)) == gs_soundness_of_case(reading_of(p, 1));
}

static int side_of_case(const pair *p, int to) {
    int side = side_with_more((uint64_t)gs_soundness_of_case(reading_of(p, 0)),
                              (uint64_t)gs_soundness_of_case(reading_of(p, 1)));
    if (side != NEITHER)
        return side;
    side = side_with_more(p->sides[0].records, p->sides[1].records);
    return side == NEITHER ? to : side;
}

static int side_of_form(const pair *p, const gs_edit *edit, int to, gs_stance stance) {
    int side = stance.moot ? NEITHER : edit->kind == GS_CASE ? side_of_case(p, to) : to;
    return stance.turned && side != NEITHER ? !side : side;
}

/* The judge counts a value with text in brackets as a vote for one without. That takes out a stock
 * remark such as `(Editor)`, but other words are lost only to more records. */
static int side_of_content(const pair *p, const gs_edit *edit, int to) {
    int side = side_of_judge(p, GS_OF_CONTENT);
    if (!gs_omits(edit->kind) || p->sides[!to].records > p->sides[to].records ||
        !judgement_of(p, to).chance || gs_is_stock_remark(p->lexicon, edit->to))
        return side;
    if (edit->kind == GS_ASIDE && p->sides[to].records > p->sides[!to].records)
        return to;
    return side == to ? to : UNDECIDED;
}

/* The edit goes its way if the judge finds that plausible. Only words that a few records add are
 * taken out against it: six `Portland` and one `Portland OR` give `Portland`. */
static int side_in_doubt(const pair *p, const gs_edit *edit, int to, bool named) {
    int side = side_of_content(p, edit, to);
    if (side != UNDECIDED)
        return side == to || gs_omits(edit->kind) ? side : UNDECIDED;
    double own = judgement_of(p, to).chance, other = judgement_of(p, !to).chance;
    /* With nothing else in the cluster, a tie goes to the reviewer's word. So does any close call
     * in a column too small to tell. */
    if (p->comparer->relations->table->clusters[p->cluster].held_count <= 2 &&
        ((named && own >= other) || p->lexicon->profile->clusters < GS_TELLING_COLUMN))
        return to;
    return own > other && own >= GS_PLAUSIBLE ? to : UNDECIDED;
}

static uint32_t accents_in(const pair *p, int side, const gs_edit *edit) {
    gs_reading reading = reading_of(p, side);
    uint32_t accents = 0;
    for (const gs_word *word = reading.words; word < reading.words + reading.count; word++)
        accents += word->plain == edit->from || word->plain == edit->to ? word->marks : 0;
    return accents;
}

/* Where the reviewer has named the words, a typo goes their way unless the judge is sure. */
static int side_of_typo(const pair *p, const gs_edit *edit, int to, gs_stance stance) {
    int side = side_of_judge(p, GS_OF_TYPO);
    if (side != UNDECIDED && accents_in(p, side, edit) < accents_in(p, !side, edit))
        return UNDECIDED; /* `Koeln` is no mending of `Köln` */
    if (gs_is_slip(edit->kind)) {
        bool has_a_way = stance.named || edit->detail == GS_PLAINLY_PARTED;
        return stance.moot ? NEITHER : side == UNDECIDED && has_a_way ? to : side;
    }
    int named = stance.turned || stance.moot ? !to : to;
    return !stance.named ? side : side == !named ? UNDECIDED : named;
}

static bool has_word(const pair *p, int side, uint32_t plain) {
    gs_reading reading = reading_of(p, side);
    for (uint32_t at = 0; at < reading.count; at++)
        if (reading.words[at].plain == plain)
            return true;
    return false;
}

/* Whether that side has a word that is one slip from a far commoner word in its place. */
static bool has_rarer_spelling(const pair *p, int side) {
    gs_reading own = reading_of(p, side), other = reading_of(p, !side);
    for (const gs_word *a = own.words; a < own.words + own.count; a++) {
        if (a->class != GS_LETTERS || has_word(p, !side, a->plain))
            continue;
        for (const gs_word *b = other.words; b < other.words + other.count; b++)
            if (gs_is_far_rarer(gs_uses_of(p->lexicon, a->plain),
                                gs_uses_of(p->lexicon, b->plain)) &&
                !has_word(p, side, b->plain) &&
                gs_count_slips(gs_lexicon_text(p->lexicon, a->plain),
                               gs_lexicon_text(p->lexicon, b->plain)) == 1)
                return true;
    }
    return false;
}

static bool is_slip_for_common_word(const pair *p, uint32_t word) {
    uint32_t *known = gs_map_at(p->lexicon->heap, &p->comparer->slips, word, GS_NONE);
    if (*known == GS_NONE)
        *known = gs_is_slip_for_common_word(p->lexicon, word);
    return *known;
}

/* Whether the column speaks against the word that an edit writes when made towards `side`: it is a
 * stock remark such as `author` for an initial, or a slip that few records of the cluster have. */
static bool column_objects(const pair *p, const gs_edit *edit, int to, int side) {
    if (p->comparer->only_programs)
        return false;
    if (edit->kind == GS_INITIAL && side == to && gs_is_stock_remark(p->lexicon, edit->to))
        return true;
    if (p->sides[side].records >= GS_WELL_ATTESTED)
        return false;
    if (gs_abbreviates(edit->kind))
        return side == to && is_slip_for_common_word(p, edit->to);
    return (edit->kind == GS_MISSPELLING || edit->kind == GS_TYPO) && has_rarer_spelling(p, side);
}

/* `to` is the side that the edit's heading points to. */
static int side_of(const pair *p, const gs_edit *edit, int to, gs_stance stance,
                   gs_difference difference) {
    if (difference == GS_OF_TYPO)
        return side_of_typo(p, edit, to, stance);
    if (stance.moot && gs_is_lossy(edit->kind))
        return !to; /* to reverse is to shorten, also where the judge has done so already */
    if (difference == GS_OF_FORM || stance.moot || (stance.headed && to != NEITHER) ||
        (stance.turned && to != NEITHER))
        return side_of_form(p, edit, to, stance);
    return difference == GS_IN_DOUBT ? side_in_doubt(p, edit, to, stance.named)
                                     : side_of_content(p, edit, to);
}

gs_comparison gs_compare_variants(gs_comparer *comparer, uint32_t cluster, gs_variant first,
                                  gs_variant second, const gs_consent *consent) {
    pair p = pair_of(comparer, cluster, first, second, consent);
    gs_comparison found = {.unasked = p.relation.set == GS_NONE};
    /* The edit that moves or adds a first or last word hides the space that stands beside it. */
    int tidy =
        side_with_more(!gs_has_ragged_edge(text_of(&p, 0)), !gs_has_ragged_edge(text_of(&p, 1)));
    gs_list steps = gs_steps_of(comparer->relations, p.relation);
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = gs_edit_of(comparer->relations, steps.items[i]);
        gs_stance stance = consent->stance_on(consent->context, gs_step_edit(steps.items[i]));
        int to = (int)gs_step_heading(steps.items[i], p.relation);
        gs_difference difference = difference_of(&p, edit, to, stance.named);
        int side = side_of(&p, edit, to, stance, difference);
        if (side < NEITHER && !stance.headed && !stance.turned &&
            column_objects(&p, edit, to, side))
            side = UNDECIDED;
        if (edit->kind == GS_PUNCTUATE && (stance.moot || stance.turned))
            tidy = NEITHER;
        found.unasked |= !stance.accepted;
        found.undecided |= side == UNDECIDED;
        if (side < NEITHER) {
            found.right[side] |= difference != GS_OF_FORM;
            found.says_more[side] |= gs_is_lossy(edit->kind);
            found.better[side] |= edit->kind != GS_CASE || !are_equally_sound(&p);
            found.better_case[side] |= edit->kind == GS_CASE;
        }
    }
    if (tidy != NEITHER)
        found.better[tidy] = true;
    return found;
}

/* `N/A` or `-` in place of a value. */
static bool loses_its_value(const pair *p) {
    gs_relations *relations = p->comparer->relations;
    uint32_t before = p->sides[0].value;
    if (reading_of(p, 1).letters)
        return gs_is_placeholder_for(relations, p->sides[1].value, before);
    return reading_of(p, 0).letters &&
           !gs_is_placeholder(&relations->placeholders, gs_table_text(relations->table, before));
}

/* A typo or a doubtful full form needs the judge's support. Any other difference of content may be
 * a layout that only the reviewer sees, so the judge must be sure to refuse it. */
static bool is_refused(const pair *p) {
    gs_list steps = gs_steps_of(p->comparer->relations, p->relation);
    bool of_content = !steps.count;
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = gs_edit_of(p->comparer->relations, steps.items[i]);
        int to = (int)gs_step_heading(steps.items[i], p->relation);
        gs_difference difference = difference_of(p, edit, to, true);
        if (column_objects(p, edit, to, 1))
            return true;
        if (difference == GS_OF_FORM)
            continue;
        bool needs_support =
            p->comparer->only_programs
                ? gs_is_slip(edit->kind) && steps.count == 1
                : difference == GS_OF_TYPO || (gs_abbreviates(edit->kind) && to == 1);
        if (needs_support && side_of(p, edit, to, (gs_stance){0}, difference) != 1)
            return true;
        of_content = true;
    }
    bool is_outvoted = p->sides[0].records > p->sides[1].records;
    return of_content && (is_outvoted || !p->comparer->only_programs) &&
           side_of_judge(p, GS_OF_CONTENT) == 0;
}

bool gs_would_harm(gs_comparer *comparer, uint32_t cluster, uint32_t before, uint32_t after,
                   uint32_t partner) {
    const gs_table *table = comparer->relations->table;
    gs_variant result = gs_variant_in(table, cluster, after);
    gs_variant judged = result.records ? result : gs_variant_in(table, cluster, partner);
    pair p = pair_of(comparer, cluster, gs_variant_in(table, cluster, before),
                     (gs_variant){after, judged.records, judged.value}, NULL);
    return (judged.records && is_refused(&p)) || loses_its_value(&p) ||
           gs_damage_in(p.lexicon, reading_of(&p, 1)) > gs_damage_in(p.lexicon, reading_of(&p, 0));
}

int gs_compare_judgements(gs_comparer *comparer, uint32_t cluster, gs_variant first,
                          gs_variant second) {
    const gs_table *table = comparer->relations->table;
    if (first.records != second.records && !gs_may_be_garbled(gs_table_text(table, first.value)) &&
        !gs_may_be_garbled(gs_table_text(table, second.value)))
        return GS_COMPARE(second.records, first.records);
    gs_judgement a = gs_judgement_of(comparer->judge, cluster, first.judged_as),
                 b = gs_judgement_of(comparer->judge, cluster, second.judged_as);
    return a.sense == b.sense ? GS_COMPARE(a.rank, b.rank) : GS_COMPARE(b.chance, a.chance);
}

gs_variant gs_variant_in(const gs_table *table, uint32_t cluster, uint32_t value) {
    uint32_t place = gs_table_find_held(table, cluster, value);
    return (gs_variant){value, place == GS_NONE ? 0 : gs_table_held(table, cluster)[place].records,
                        value};
}

int gs_compare_support(const gs_comparer *comparer, gs_variant first, gs_variant second) {
    if (first.records != second.records)
        return GS_COMPARE(second.records, first.records);
    const gs_relations *relations = comparer->relations;
    gs_text a = gs_table_text(relations->table, first.value);
    gs_text b = gs_table_text(relations->table, second.value);
    int order = GS_COMPARE(gs_odd_spaces_in(a), gs_odd_spaces_in(b));
    order = order ? order : GS_COMPARE(b.size, a.size);
    return order ? order : gs_text_compare(a, b);
}
