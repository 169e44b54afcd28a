/* What the approval of a program says about edits, so that other edits can compose with it. */
#include "edits/knowledge.h"

enum { MOST_MEMBERS_READ = 16, FEWEST_AGREEING = 2 };

typedef struct {
    gs_edit question;
    uint32_t members, reversed;
} finding;

typedef GS_VEC(finding) findings;

/* The exact words where a question can name them, and else the context. */
static bool narrow_question(const gs_edit *edit, gs_edit *question) {
    static const gs_breadth breadths[] = {GS_EXACT, GS_EXACT_IN_CONTEXT, GS_IN_CONTEXT, GS_GENERAL};
    for (size_t i = 0; i < GS_LENGTH(breadths); i++)
        if (gs_question_for(edit, false, breadths[i], question))
            return true;
    return false;
}

static void read_member(gs_relations *relations, const gs_change *member, findings *found) {
    gs_relation relation = gs_relate(relations, member->before, member->after);
    gs_list steps = relation.set == GS_NONE ? (gs_list){0} : gs_steps(relations, relation.set);
    for (uint32_t i = 0; i < steps.count; i++) {
        gs_edit question;
        if (!narrow_question(gs_edit_of(relations, steps.items[i]), &question))
            continue;
        uint32_t at = 0;
        while (at < found->count && !gs_same_edit(&found->items[at].question, &question))
            at++;
        if (at == found->count)
            GS_PUSH(relations->table->heap, *found, (finding){.question = question});
        found->items[at].members++;
        found->items[at].reversed += gs_step_heading(steps.items[i], relation) == GS_TO_FIRST;
    }
}

void gs_infer_answers(gs_knowledge *knowledge, const gs_changes *applied, uint32_t needs) {
    gs_heap *heap = knowledge->relations->table->heap;
    findings found = {0};
    uint32_t count = GS_MIN(applied->count, MOST_MEMBERS_READ);
    for (uint32_t i = 0; i < count; i++)
        read_member(knowledge->relations, &applied->items[i], &found);
    GS_EACH(finding, next, found) {
        gs_decision decision = next->reversed * 2 > next->members ? GS_REVERSED : GS_APPROVED;
        if (next->members >= FEWEST_AGREEING && next->members * 3 > count)
            GS_PUSH(heap, knowledge->answers, (gs_answer){next->question, decision, needs, true});
    }
    GS_RELEASE(heap, found);
}
