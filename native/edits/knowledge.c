#include "edits/knowledge.h"

#include "edits/tuning.h"

_Static_assert(GS_KIND_COUNT <= 64, "a set of kinds is one word");

static bool takes_over(const gs_knowledge *knowledge, const gs_edit *question, const gs_edit *edit,
                       const gs_edit_state *state) {
    if (question->kind != edit->kind)
        return false;
    gs_breadth breadth = gs_breadth_of(question);
    const gs_answer *holding =
        state->answer == GS_NONE ? NULL : &knowledge->answers.items[state->answer];
    gs_edit own;
    return gs_question_for(edit, state->is_habit, breadth, &own) && gs_same_edit(&own, question) &&
           (!holding || breadth >= gs_breadth_of(&holding->question));
}

/* Returns whether the edit's state changed. */
static bool hear(gs_knowledge *knowledge, uint32_t edit, uint32_t first_answer, uint32_t end) {
    gs_edit_state *state = &knowledge->edits.items[edit];
    const gs_edit *own = gs_edit_in(&knowledge->relations->edits, edit);
    uint32_t before = state->answer;
    for (uint32_t answer = first_answer; answer < end; answer++)
        if (takes_over(knowledge, &knowledge->answers.items[answer].question, own, state))
            state->answer = answer;
    return state->answer != before;
}

static const gs_edit_state *state_of(gs_knowledge *knowledge, uint32_t edit) {
    gs_relations *relations = knowledge->relations;
    while (knowledge->edits.count <= edit) {
        const gs_edit *next = gs_edit_in(&relations->edits, knowledge->edits.count);
        gs_standing standing = gs_standing_of(&relations->lexicon, next);
        bool is_free = next->order == GS_SAME_ORDER && standing != GS_OUTVOTED;
        GS_PUSH(
            relations->table->heap, knowledge->edits,
            (gs_edit_state){GS_NONE, (uint8_t)next->kind, standing == GS_HABIT, is_free, false});
        hear(knowledge, knowledge->edits.count - 1, 0, knowledge->answers_seen);
    }
    return &knowledge->edits.items[edit];
}

static void make_room(gs_knowledge *knowledge) {
    while (knowledge->sets.count < gs_pool_count(&knowledge->relations->sets))
        GS_PUSH(knowledge->relations->table->heap, knowledge->sets, (gs_set_state){0});
}

bool gs_knowledge_update(gs_knowledge *knowledge) {
    uint32_t first = knowledge->answers_seen, end = knowledge->answers.count;
    if (first == end)
        return false;
    uint64_t kinds = 0;
    for (uint32_t answer = first; answer < end; answer++)
        kinds |= (uint64_t)1 << knowledge->answers.items[answer].question.kind;
    for (uint32_t edit = 0; edit < knowledge->edits.count; edit++)
        knowledge->edits.items[edit].touched =
            kinds >> knowledge->edits.items[edit].kind & 1 && hear(knowledge, edit, first, end);
    knowledge->answers_seen = end;
    make_room(knowledge);
    for (uint32_t set = 0; set < knowledge->sets.count; set++) {
        gs_set_state *state = &knowledge->sets.items[set];
        gs_list steps = gs_steps(knowledge->relations, set);
        state->touched = false;
        for (uint32_t i = 0; i < steps.count; i++) {
            uint32_t edit = gs_step_edit(steps.items[i]);
            state->touched |= edit < knowledge->edits.count && knowledge->edits.items[edit].touched;
        }
        state->current &= !state->touched;
    }
    return true;
}

void gs_knowledge_forget(gs_knowledge *knowledge) {
    knowledge->answers.count = knowledge->answers_seen = 0;
    knowledge->edits.count = knowledge->sets.count = 0;
}

const gs_answer *gs_approval_of(gs_knowledge *knowledge, uint32_t edit) {
    uint32_t answer = state_of(knowledge, edit)->answer;
    const gs_answer *found = answer == GS_NONE ? NULL : &knowledge->answers.items[answer];
    return found && found->decision != GS_REJECTED ? found : NULL;
}

bool gs_is_accepted(gs_knowledge *knowledge, uint32_t edit) {
    return state_of(knowledge, edit)->is_free || gs_approval_of(knowledge, edit);
}

bool gs_would_cover(gs_knowledge *knowledge, const gs_edit *question, uint32_t edit) {
    return takes_over(knowledge, question, gs_edit_in(&knowledge->relations->edits, edit),
                      state_of(knowledge, edit));
}

static gs_breadth broadest_left(const gs_knowledge *knowledge, const gs_edit_state *state) {
    if (state->answer == GS_NONE)
        return GS_GENERAL;
    return gs_breadth_of(&knowledge->answers.items[state->answer].question) + 1;
}

bool gs_broadest_question(gs_knowledge *knowledge, uint32_t edit, gs_edit *question) {
    const gs_edit_state *state = state_of(knowledge, edit);
    const gs_edit *own = gs_edit_in(&knowledge->relations->edits, edit);
    for (gs_breadth breadth = broadest_left(knowledge, state); breadth < GS_BREADTHS; breadth++)
        if (gs_question_for(own, state->is_habit, breadth, question))
            return true;
    return false;
}

static bool is_promising(const gs_knowledge *knowledge, const gs_edit *edit,
                         const gs_edit_state *state) {
    gs_edit question;
    for (gs_breadth b = broadest_left(knowledge, state); b < GS_BREADTHS; b++) {
        /* After a no, only what the column shows again and again is still likely. */
        if (gs_question_for(edit, state->is_habit, b, &question) &&
            (state->answer == GS_NONE || b == GS_HABITUAL) &&
            gs_first_guess(&question, gs_sort_of_words(&knowledge->relations->lexicon,
                                                       &question)) >= GS_LIKELY_GUESS)
            return true;
    }
    return false;
}

static gs_set_state examine(gs_knowledge *knowledge, uint32_t set) {
    gs_list steps = gs_steps(knowledge->relations, set);
    gs_set_state found = {.promising = true, .current = true};
    gs_edit shared[GS_BREADTHS] = {{.kind = GS_FOLLOW_UP}};
    uint32_t open = 1 << GS_GENERAL, missing = 0;
    for (uint32_t i = 0; i < steps.count; i++) {
        uint32_t id = gs_step_edit(steps.items[i]);
        if (gs_is_accepted(knowledge, id))
            continue;
        const gs_edit *edit = gs_edit_of(knowledge->relations, steps.items[i]);
        const gs_edit_state *state = state_of(knowledge, id);
        found.promising &= is_promising(knowledge, edit, state);
        uint32_t own = 0;
        for (gs_breadth b = broadest_left(knowledge, state); b < GS_BREADTHS && open; b++) {
            gs_edit question;
            if (!gs_question_for(edit, state->is_habit, b, &question))
                continue;
            if (!missing)
                shared[b] = question;
            own |= (uint32_t)gs_same_edit(&shared[b], &question) << b;
        }
        open = missing++ ? open & own : own;
    }
    found.promising &= missing > 0;
    for (gs_breadth b = GS_GENERAL; b < GS_BREADTHS; b++)
        if (open >> b & 1)
            found.asks[found.ask_count++] =
                gs_edit_intern(knowledge->relations->table->heap, &knowledge->questions, shared[b]);
    return found;
}

void gs_examine_set(gs_knowledge *knowledge, uint32_t set) {
    make_room(knowledge);
    knowledge->sets.items[set] = examine(knowledge, set);
}
