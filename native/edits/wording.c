#include "edits/wording.h"

enum { MOST_SHOWN = 3, LONGEST_SHOWN_VALUE = 48 };

/* How often the members make one exact change. */
typedef struct {
    gs_edit edit;
    uint32_t count;
} instance;

/* What one pass over the members finds. */
typedef struct {
    gs_knowledge *knowledge;
    const gs_edit *question;
    GS_VEC(instance) instances;
    gs_map places; /* of the instances, by their two texts */
    const gs_change *plainest;
    uint64_t plainest_rank;
    bool go_back;      /* some take away what the question adds */
    bool rely_on_more; /* some also make edits that were approved earlier */
} survey;

static void count_instance(survey *s, gs_edit edit, bool backwards) {
    gs_heap *heap = s->knowledge->relations->table->heap;
    bool turns = backwards && edit.from && edit.to;
    edit = (gs_edit){edit.kind, .from = turns ? edit.to : edit.from,
                     .to = turns ? edit.from : edit.to};
    uint32_t place = *gs_map_at(heap, &s->places, gs_key(edit.from, edit.to), s->instances.count);
    if (place == s->instances.count)
        GS_PUSH(heap, s->instances, (instance){edit, 0});
    s->instances.items[place].count++;
}

/* The best example shows the change by itself: it has the fewest edits, and is of middling length.
 */
static void consider_example(survey *s, const gs_change *member, uint32_t edits,
                             bool shows_question) {
    const gs_entry *values = s->knowledge->relations->table->values.entries.items;
    const gs_entry *before = &values[member->before], *after = &values[member->after];
    uint32_t size = GS_MAX(before->size, after->size);
    uint64_t rank = (uint64_t)!shows_question << 63 | (uint64_t)edits << 56 |
                    (uint64_t)(size > LONGEST_SHOWN_VALUE / 2) << 55 |
                    gs_hash_mix(before->hash, after->hash) >> 9;
    if (edits && size <= LONGEST_SHOWN_VALUE && rank < s->plainest_rank)
        s->plainest = member, s->plainest_rank = rank;
}

static void read_member(survey *s, const gs_change *member, const gs_consent *consent) {
    gs_relations *relations = s->knowledge->relations;
    gs_relation relation = gs_account_of(relations, member->before, member->after, consent);
    gs_list steps = gs_steps_of(relations, relation);
    bool shows_question = false;
    for (uint32_t i = 0; i < steps.count; i++) {
        if (!gs_would_cover(s->knowledge, s->question, gs_step_edit(steps.items[i])))
            continue;
        bool backwards = gs_step_heading(steps.items[i], relation) == GS_TO_FIRST;
        count_instance(s, *gs_edit_of(relations, steps.items[i]), backwards);
        s->go_back |= backwards && gs_is_lossy(s->question->kind);
        shows_question = true;
    }
    s->rely_on_more |= member->needs && s->question->kind != GS_FOLLOW_UP;
    consider_example(s, member, steps.count, shows_question);
}

static void put_example(gs_heap *heap, gs_buffer *text, gs_text before, gs_text after) {
    if (before.size) {
        gs_put_quoted(heap, text, before);
        gs_put_string(heap, text, " to ");
    }
    gs_put_quoted(heap, text, after);
}

/* The commonest words that the question changes. Returns whether it has any. */
static bool put_words(survey *s, gs_buffer *text) {
    const gs_lexicon *lexicon = &s->knowledge->relations->lexicon;
    int shown = 0;
    for (; shown < MOST_SHOWN; shown++) {
        instance *top = NULL;
        GS_EACH(instance, next, s->instances) {
            if (next->count && next->edit.to &&
                (!top || next->count > top->count ||
                 (next->count == top->count &&
                  gs_question_compare(lexicon, &next->edit, &top->edit) < 0)))
                top = next;
        }
        if (!top)
            break;
        top->count = 0;
        gs_put_string(lexicon->heap, text, shown ? ", " : ": ");
        put_example(lexicon->heap, text, gs_lexicon_text(lexicon, top->edit.from),
                    gs_lexicon_text(lexicon, top->edit.to));
    }
    return shown;
}

static uint32_t words_in(gs_text phrase) {
    uint32_t count = phrase.size > 0;
    for (size_t i = 0; i < phrase.size; i++)
        count += phrase.bytes[i] == ' ';
    return count;
}

static bool quotes_value(gs_relations *relations, const gs_edit *question,
                         const gs_changes *members) {
    if (gs_is_cosmetic(question->kind) || question->kind == GS_JOINED_DIGITS)
        return false;
    uint32_t from = words_in(gs_lexicon_text(&relations->lexicon, question->from));
    uint32_t to = words_in(gs_lexicon_text(&relations->lexicon, question->to));
    GS_EACH(gs_change, member, *members) {
        if (from &&
            GS_MIN(gs_read_value(relations, member->before).count,
                   gs_read_value(relations, member->after).count) <= GS_MIN(from, to ? to : from))
            return true;
    }
    return false;
}

void gs_word_offer(gs_knowledge *knowledge, const gs_edit *question, const gs_consent *consent,
                   gs_offer *offer) {
    gs_relations *relations = knowledge->relations;
    gs_table *table = relations->table;
    gs_buffer *text = &offer->description;
    survey s = {knowledge, question, .plainest_rank = UINT64_MAX};
    GS_EACH(gs_change, member, offer->changes) {
        read_member(&s, member, consent);
    }
    gs_question_write(&relations->lexicon, question, &offer->question);
    gs_question_describe(&relations->lexicon, question, text);
    if (s.go_back)
        gs_put_string(table->heap, text,
                      gs_omits(question->kind) ? " (or remove it, as shown)"
                                               : " (or the other way, as shown)");
    bool names_words = gs_breadth_of(question) < GS_EXACT && !gs_is_cosmetic(question->kind) &&
                       question->kind != GS_JOINED_DIGITS && question->kind != GS_TYPO &&
                       question->kind != GS_REMARK;
    if (!(names_words && put_words(&s, text)) && s.plainest) {
        gs_put_string(table->heap, text, ": ");
        put_example(table->heap, text, gs_table_text(table, s.plainest->before),
                    gs_table_text(table, s.plainest->after));
    }
    if (s.rely_on_more)
        gs_put_string(table->heap, text, ". Some also make changes that were approved earlier");
    offer->quotes_value = quotes_value(relations, question, &offer->changes);
    GS_RELEASE(table->heap, s.instances);
    gs_map_release(table->heap, &s.places);
}
