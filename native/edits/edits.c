#include "edits/edits.h"

#include "align/accounts.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "edits/chance.h"
#include "edits/offers.h"
#include "edits/tally.h"
#include "edits/tuning.h"
#include "join/settle.h"
#include "words/usage.h"

typedef struct {
    uint32_t question;
    double worth; /* at most */
} contender;

struct gs_edits {
    gs_guard *guard;
    gs_heap *heap;
    const gs_rejections *rejections;
    uint32_t threads;
    gs_pairs pairs;
    bool accounts_fitted;
    bool prepared; /* all pairs are found, habits are fitted, and the tally is open */
    gs_knowledge knowledge;
    gs_tally tally;
    gs_record_of_answers record;
    GS_VEC(uint8_t) word_sorts; /* by question */
    GS_VEC(contender) contenders;
    gs_changes trial;
    gs_buffer rule;
};

gs_edits *gs_edits_new(gs_guard *guard, const gs_rejections *rejections, uint32_t threads) {
    gs_edits *edits = GS_NEW(guard->table->heap, gs_edits, 1);
    *edits = (gs_edits){guard, guard->table->heap, rejections, threads,
                        .knowledge = {.relations = guard->relations}};
    return edits;
}

static gs_lexicon *lexicon_of(gs_edits *edits) {
    return &edits->guard->relations->lexicon;
}

/* One value lacks the other's last word, or its last few short ones, such as `Co., Ltd.`. */
static bool drops_ending(gs_relations *relations, gs_list steps) {
    uint32_t dropped = 0;
    bool is_at_end = false, are_short = true;
    for (uint32_t i = 0; i < steps.count; i++) {
        const gs_edit *edit = gs_edit_of(relations, steps.items[i]);
        if (edit->kind != GS_DROP)
            continue;
        dropped++;
        is_at_end |= edit->context == GS_AT_END;
        are_short &= gs_lexicon_text(&relations->lexicon, edit->to).size <= GS_LONGEST_CODE;
    }
    return is_at_end && (dropped == 1 || are_short);
}

/* However often `Korea` meets `Korea Republic`, that shows just one name with an optional end. */
static bool is_new_pair(gs_table *table, gs_map *seen, uint32_t cluster, gs_pair pair) {
    const gs_original *originals = gs_table_originals(table, cluster);
    uint64_t key = gs_unordered_key(originals[pair.first].value, originals[pair.second].value);
    uint32_t known = seen->count;
    return *gs_map_at(table->heap, seen, key, known) == known;
}

static void fit_habits(gs_relations *relations, const gs_pairs *pairs) {
    gs_heap *heap = relations->table->heap;
    uint32_t *noted_up_to = GS_NEW(heap, uint32_t, gs_pool_count(&relations->edits));
    gs_counter claims = {0};
    gs_map shortened = {0};
    for (uint32_t cluster = 0, at = 0; cluster < pairs->ends.count; cluster++) {
        for (; at < pairs->ends.items[cluster]; at++) {
            gs_list steps = gs_steps(relations, pairs->pairs.items[at].set);
            bool loses_end =
                drops_ending(relations, steps) &&
                is_new_pair(relations->table, &shortened, cluster, pairs->pairs.items[at]);
            for (const uint32_t *step = steps.items; step < steps.items + steps.count; step++) {
                if (noted_up_to[gs_step_edit(*step)] <= cluster)
                    gs_habits_note(&claims, &relations->lexicon, gs_edit_of(relations, *step),
                                   loses_end, cluster);
                noted_up_to[gs_step_edit(*step)] = cluster + 1;
            }
        }
    }
    gs_habits_finish(&claims, heap, &relations->fitted);
    gs_map_release(heap, &shortened);
    gs_free(heap, noted_up_to);
}

static bool prepare(gs_edits *edits, const gs_stop *stop) {
    gs_relations *relations = edits->guard->relations;
    if (edits->prepared)
        return true;
    gs_know_usage(relations);
    if (gs_fits_own_profile(relations) && !edits->accounts_fitted)
        gs_fit_accounts(relations);
    edits->accounts_fitted = true;
    if (!gs_pairs_find(&edits->pairs, relations, edits->threads, stop))
        return false;
    if (gs_fits_own_profile(relations))
        fit_habits(relations, &edits->pairs);
    gs_tally_open(&edits->tally, &edits->knowledge, &edits->pairs);
    return edits->prepared = true;
}

bool gs_edits_know_habits(gs_edits *edits, const gs_stop *stop) {
    return !gs_fits_own_profile(edits->guard->relations) || edits->guard->comparer.only_programs ||
           prepare(edits, stop);
}

static bool catch_up(gs_edits *edits, const gs_stop *stop) {
    if (!prepare(edits, stop))
        return false;
    gs_count_answers(&edits->knowledge, &edits->record);
    return gs_tally_update(&edits->tally, stop);
}

/* A question as if it had been approved. */
typedef struct {
    gs_knowledge *knowledge;
    const gs_edit *question;
    bool reversed, to_reverse;
} supposed_yes;

/* The list of optional endings is a decision on those words, as a question on one of them is. */
static bool names_words(const gs_edit *question) {
    return gs_breadth_of(question) >= GS_EXACT || question->kind == GS_DROP;
}

/* `DE` for `Germany` is a short form as `FR` for `France` is, so no count of records decides it. It
 * takes a question that names the two, or a column that often has them together. */
static bool spells_out_code(const gs_knowledge *knowledge, const gs_edit *question, uint32_t id) {
    const gs_lexicon *lexicon = &knowledge->relations->lexicon;
    const gs_edit *edit = gs_edit_in(&knowledge->relations->edits, id);
    if ((edit->kind != GS_SWAP && edit->kind != GS_STAND_IN) ||
        gs_breadth_of(question) < GS_HABITUAL)
        return false;
    gs_text code = gs_lexicon_text(lexicon, edit->from), name = gs_lexicon_text(lexicon, edit->to);
    gs_uses uses = gs_uses_of(lexicon, edit->from);
    return code.size && code.size <= GS_LONGEST_CODE && name.size > GS_LONGEST_CODE &&
           *code.bytes >= 'a' && uses.clusters > 1 && !uses.in_lower_case && !uses.capitalized;
}

static gs_stance stance_on(void *context, uint32_t edit) {
    const supposed_yes *yes = context;
    gs_knowledge *knowledge = yes->knowledge;
    if (gs_would_cover(knowledge, yes->question, edit))
        return (gs_stance){true, names_words(yes->question), .moot = yes->reversed,
                           .headed =
                               yes->to_reverse || spells_out_code(knowledge, yes->question, edit)};
    const gs_answer *approval = gs_approval_of(knowledge, edit);
    if (!approval)
        return (gs_stance){.accepted = gs_is_accepted(knowledge, edit)};
    return (gs_stance){true, names_words(&approval->question),
                       .turned = approval->decision == GS_REVERSED,
                       .headed = spells_out_code(knowledge, &approval->question, edit)};
}

static double worth_at_most(gs_edits *edits, uint32_t question) {
    if (question >= edits->tally.totals.count)
        return 0;
    while (edits->word_sorts.count <= question)
        GS_PUSH(edits->heap, edits->word_sorts,
                gs_sort_of_words(lexicon_of(edits),
                                 gs_question_in(&edits->knowledge, edits->word_sorts.count)));
    gs_total total = edits->tally.totals.items[question];
    return total.joins * gs_chance_of(&edits->record, gs_question_in(&edits->knowledge, question),
                                      edits->word_sorts.items[question], total.clusters);
}

typedef struct {
    supposed_yes yes;
    gs_edits *edits;
} trial;

static gs_stance stance_in_trial(void *context, uint32_t edit) {
    trial *own = context;
    gs_tally_consult(&own->edits->tally, own->edits->guard->cluster, edit);
    return stance_on(&own->yes, edit);
}

/* Works out the question's members, and returns their worth. */
static double try_question(gs_edits *edits, uint32_t question, bool to_reverse,
                           gs_changes *members) {
    supposed_yes yes = {&edits->knowledge, gs_question_in(&edits->knowledge, question),
                        .to_reverse = to_reverse};
    members->count = 0;
    gs_tally_propose(&edits->tally, question, members);
    gs_settle(edits->guard, members,
              &(gs_consent){stance_in_trial, &(trial){yes, edits}, .covers_accounts = true});
    /* A follow-up has no edit of its own to carry a no, so a no holds for its members. */
    if (yes.question->kind == GS_FOLLOW_UP)
        gs_rejections_remove(edits->rejections, members);
    gs_keep_to_question(edits->guard->relations, yes.question, members);
    if (!to_reverse)
        gs_tally_correct(&edits->tally, question, members);
    return worth_at_most(edits, question) * gs_rejections_factor(edits->rejections, members, false);
}

static int by_worth(const void *x, const void *y, const void *context) {
    const contender *a = x, *b = y;
    const gs_knowledge *knowledge = context;
    if (a->worth != b->worth)
        return GS_COMPARE(b->worth, a->worth);
    return gs_question_compare(&knowledge->relations->lexicon,
                               gs_question_in(knowledge, a->question),
                               gs_question_in(knowledge, b->question));
}

/* The contenders are a binary heap, with the highest bound on top. */
static void sink(gs_edits *edits, uint32_t at) {
    GS_SINK(contender, edits->contenders, at, by_worth, &edits->knowledge);
}

static void list_contenders(gs_edits *edits) {
    edits->contenders.count = 0;
    for (uint32_t question = 0; question < edits->tally.totals.count; question++)
        if (edits->tally.totals.items[question].joins)
            GS_PUSH(edits->heap, edits->contenders,
                    (contender){question, worth_at_most(edits, question)});
    for (uint32_t at = edits->contenders.count / 2; at > 0; at--)
        sink(edits, at - 1);
}

/* Takes the contender with the highest bound off the list, if it could beat the best so far. */
static bool take_contender(gs_edits *edits, contender best, uint32_t *question) {
    contender *top = edits->contenders.items;
    if (!edits->contenders.count ||
        (best.question == GS_NONE ? top->worth <= best.worth
                                  : by_worth(top, &best, &edits->knowledge) > 0))
        return false;
    *question = top->question;
    *top = edits->contenders.items[--edits->contenders.count];
    sink(edits, 0);
    return true;
}

static bool is_all_numbers(gs_text phrase) {
    return gs_count_bytes(phrase, " 0123456789") == phrase.size;
}

/* That `4:11` is `4.183` does not make 11 a way to write 183. And where `16gb` meets `32gb`, one is
 * wrong, which is for the golden value to settle. */
static bool swaps_numbers(const gs_lexicon *lexicon, const gs_edit *question) {
    return question->kind == GS_SWAP && question->from &&
           is_all_numbers(gs_lexicon_text(lexicon, question->from)) &&
           is_all_numbers(gs_lexicon_text(lexicon, question->to));
}

static bool may_ask(gs_edits *edits, const gs_request *request, const gs_edit *question) {
    const gs_lexicon *lexicon = lexicon_of(edits);
    if (swaps_numbers(lexicon, question) ||
        gs_is_one_placeholder(&edits->guard->relations->placeholders,
                              gs_lexicon_text(lexicon, question->from),
                              gs_lexicon_text(lexicon, question->to)))
        return false;
    edits->rule.count = 0;
    gs_question_write(lexicon_of(edits), question, &edits->rule);
    return gs_pool_find(request->passing_over, gs_buffer_text(&edits->rule)) == GS_NONE;
}

gs_status gs_edits_best(gs_edits *edits, const gs_request *request, gs_offer *offer) {
    if (!catch_up(edits, request->stop))
        return GS_STOPPED;
    offer->joins_left = edits->tally.promising_joins;
    list_contenders(edits);
    contender best = {GS_NONE, request->floor}, next;
    while (take_contender(edits, best, &next.question)) {
        if (gs_stopped(request->stop))
            return GS_STOPPED;
        if (!may_ask(edits, request, gs_question_in(&edits->knowledge, next.question)))
            continue;
        next.worth = try_question(edits, next.question, false, &edits->trial);
        if (next.worth <= request->floor ||
            (best.question != GS_NONE && by_worth(&next, &best, &edits->knowledge) > 0))
            continue;
        best = next;
        gs_changes spare = offer->changes;
        offer->changes = edits->trial;
        edits->trial = spare;
    }
    if (best.question == GS_NONE)
        return GS_NOTHING_LEFT;
    offer->worth = best.worth;
    gs_name_offer(edits->guard->relations, gs_question_in(&edits->knowledge, best.question), offer);
    return GS_OK;
}

gs_status gs_edits_match(gs_edits *edits, gs_text rule, bool to_reverse, const gs_stop *stop,
                         gs_offer *offer) {
    if (to_reverse) /* the counts leave out the pairs on which the judge is unsure */
        gs_tally_forget(&edits->tally);
    if (!catch_up(edits, stop))
        return GS_STOPPED;
    gs_edit question;
    gs_question_read(lexicon_of(edits), rule, &question);
    uint32_t id = gs_edit_intern(edits->heap, &edits->knowledge.questions, question);
    offer->worth = try_question(edits, id, to_reverse, &offer->changes);
    offer->joins_left = edits->tally.promising_joins;
    gs_name_offer(edits->guard->relations, &question, offer);
    return GS_OK;
}

double gs_edits_vouch(gs_edits *edits, const gs_change *change) {
    return gs_chance_of_change(&edits->knowledge, &edits->record, change);
}

typedef struct {
    gs_edits *edits;
    const gs_edit *question;
    const gs_change *member;
} seen_member;

static bool makes_edit(gs_relations *relations, const gs_change *member, uint32_t edit) {
    uint32_t set = gs_relate(relations, member->before, member->after).set;
    gs_list steps = set == GS_NONE ? (gs_list){0} : gs_steps(relations, set);
    for (uint32_t i = 0; i < steps.count; i++)
        if (gs_step_edit(steps.items[i]) == edit)
            return true;
    return false;
}

static gs_stance stance_on_seen(void *context, uint32_t edit) {
    const seen_member *seen = context;
    gs_edits *edits = seen->edits;
    gs_relations *relations = edits->guard->relations;
    if (!gs_is_swap(gs_edit_in(&relations->edits, edit)->kind) ||
        makes_edit(relations, seen->member, edit))
        return (gs_stance){.accepted = true};
    bool knows_any = edits->knowledge.answers.count || seen->question->kind != GS_FOLLOW_UP;
    return knows_any
               ? stance_on(&(supposed_yes){&edits->knowledge, .question = seen->question}, edit)
               : (gs_stance){0};
}

gs_edit gs_edits_prepare_check(gs_edits *edits, gs_text rule) {
    gs_edit question;
    bool is_edit = !gs_question_read(lexicon_of(edits), rule, &question);
    if ((is_edit && !edits->prepared) ||
        edits->knowledge.answers_seen < edits->knowledge.answers.count)
        catch_up(edits, NULL);
    return is_edit ? question : (gs_edit){.kind = GS_FOLLOW_UP};
}

bool gs_edits_still_allow(gs_edits *edits, const gs_edit *question, const gs_change *member) {
    gs_consent consent = {stance_on_seen, &(seen_member){edits, question, member}, edits->prepared,
                          true};
    gs_guard_begin(edits->guard, member->cluster, member->after, &consent);
    return gs_guard_admit(edits->guard, member->before, true);
}

bool gs_edits_may_turn(gs_edits *edits, const gs_edit *question, const gs_change *turned) {
    gs_comparer *comparer = &edits->guard->comparer;
    gs_edits_know_habits(edits, NULL);
    if (question->kind == GS_FOLLOW_UP)
        return !gs_would_harm(comparer, turned->cluster, turned->before, turned->after,
                              turned->after);
    const gs_table *table = edits->guard->table;
    gs_consent consent = {stance_on, &(supposed_yes){&edits->knowledge, question, true, false},
                          .covers_accounts = true};
    gs_comparison found = gs_compare_variants(
        comparer, turned->cluster, gs_variant_in(table, turned->cluster, turned->before),
        gs_variant_in(table, turned->cluster, turned->after), &consent);
    return !found.better[0] && !found.better_case[0];
}

static const char *read_alone(gs_heap *heap, gs_text rule, gs_edit *question) {
    gs_lexicon lexicon = {.heap = heap};
    gs_pool_add(heap, &lexicon.texts, GS_TEXT(""));
    const char *fault = gs_question_read(&lexicon, rule, question);
    gs_pool_release(heap, &lexicon.texts);
    GS_RELEASE(heap, lexicon.scratch);
    return fault;
}

const char *gs_edits_check_rule(gs_heap *heap, gs_text rule) {
    return read_alone(heap, rule, &(gs_edit){0});
}

bool gs_edits_rule_turns(gs_heap *heap, gs_text rule) {
    gs_edit question;
    return read_alone(heap, rule, &question) || !gs_is_slip(question.kind);
}

void gs_edits_learn(gs_edits *edits, gs_text rule, gs_decision decision, uint32_t needs) {
    gs_answer answer = {.decision = decision, .needs = needs};
    gs_question_read(lexicon_of(edits), rule, &answer.question);
    GS_PUSH(edits->heap, edits->knowledge.answers, answer);
}

void gs_edits_fit(gs_edits *edits) {
    prepare(edits, NULL);
}

void gs_edits_reset(gs_edits *edits) {
    gs_knowledge_forget(&edits->knowledge);
    memset(&edits->record, 0, sizeof edits->record);
    gs_tally_forget(&edits->tally);
}

bool gs_edits_abridged(const gs_edits *edits) {
    return edits->pairs.abridged;
}

void gs_edits_save(gs_edits *edits, gs_buffer *checkpoint) {
    gs_pairs_save(&edits->pairs, edits->guard->relations, checkpoint);
}

bool gs_edits_load(gs_edits *edits, gs_reader *checkpoint) {
    gs_pairs loaded = {0};
    bool whole = gs_pairs_load(&loaded, edits->guard->relations, checkpoint);
    if (whole && loaded.ends.count > edits->pairs.ends.count) {
        gs_pairs fewer = edits->pairs;
        edits->pairs = loaded;
        loaded = fewer;
    }
    GS_RELEASE(edits->heap, loaded.pairs);
    GS_RELEASE(edits->heap, loaded.ends);
    return whole;
}
