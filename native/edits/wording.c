#include "edits/wording.h"

enum { MOST_SHOWN = 3, LONGEST_SHOWN_VALUE = 48 };

/* How often the members make one exact change. */
typedef struct {
    gs_edit edit;
    uint32_t count;
} instance;

typedef GS_VEC(instance) instances;

static void count_instances(gs_knowledge *knowledge, const gs_edit *question,
                            const gs_changes *members, instances *found) {
    gs_relations *relations = knowledge->relations;
    gs_heap *heap = relations->table->heap;
    gs_map places = {0};
    GS_EACH(gs_change, member, *members) {
        uint32_t set = gs_relate(relations, member->before, member->after).set;
        gs_list steps = set == GS_NONE ? (gs_list){0} : gs_steps(relations, set);
        for (uint32_t i = 0; i < steps.count; i++) {
            if (!gs_would_cover(knowledge, question, gs_step_edit(steps.items[i])))
                continue;
            gs_edit edit = *gs_edit_of(relations, steps.items[i]);
            edit.context = GS_ANYWHERE;
            uint32_t place = *gs_map_at(heap, &places, gs_key(edit.from, edit.to), found->count);
            if (place == found->count)
                GS_PUSH(heap, *found, (instance){edit, 0});
            found->items[place].count++;
        }
    }
    gs_map_release(heap, &places);
}

static void put_example(gs_heap *heap, gs_buffer *text, gs_text before, gs_text after) {
    if (before.size) {
        gs_put_quoted(heap, text, before);
        gs_put_string(heap, text, " to ");
    }
    gs_put_quoted(heap, text, after);
}

/* The commonest words that the question changes. Returns whether it has any. */
static bool put_words(gs_knowledge *knowledge, const gs_edit *question, gs_offer *offer) {
    const gs_lexicon *lexicon = &knowledge->relations->lexicon;
    instances found = {0};
    count_instances(knowledge, question, &offer->changes, &found);
    int shown = 0;
    for (; shown < MOST_SHOWN; shown++) {
        instance *top = NULL;
        GS_EACH(instance, next, found) {
            if (next->count && next->edit.to &&
                (!top || next->count > top->count ||
                 (next->count == top->count &&
                  gs_question_compare(lexicon, &next->edit, &top->edit) < 0)))
                top = next;
        }
        if (!top)
            break;
        top->count = 0;
        gs_put_string(lexicon->heap, &offer->description, shown ? ", " : ": ");
        put_example(lexicon->heap, &offer->description, gs_lexicon_text(lexicon, top->edit.from),
                    gs_lexicon_text(lexicon, top->edit.to));
    }
    GS_RELEASE(lexicon->heap, found);
    return shown;
}

static size_t size_of(const gs_table *table, const gs_change *member) {
    return GS_MAX(gs_table_text(table, member->before).size,
                  gs_table_text(table, member->after).size);
}

/* A member that shows the change by itself: one with the fewest edits, and of middling length. */
static void put_plain_member(gs_relations *relations, gs_offer *offer) {
    gs_table *table = relations->table;
    const gs_change *best = NULL;
    uint64_t best_rank = UINT64_MAX;
    GS_EACH(gs_change, member, offer->changes) {
        uint32_t set = gs_relate(relations, member->before, member->after).set;
        size_t size = size_of(table, member);
        if (set == GS_NONE || size > LONGEST_SHOWN_VALUE)
            continue;
        const gs_entry *values = table->values.entries.items;
        uint64_t lot = gs_hash_mix(values[member->before].hash, values[member->after].hash);
        uint64_t rank = (uint64_t)gs_steps(relations, set).count << 56 |
                        (uint64_t)(size > LONGEST_SHOWN_VALUE / 2) << 55 | lot >> 9;
        if (rank < best_rank)
            best = member, best_rank = rank;
    }
    if (!best)
        return;
    gs_put_string(table->heap, &offer->description, ": ");
    put_example(table->heap, &offer->description, gs_table_text(table, best->before),
                gs_table_text(table, best->after));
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

static bool any_says_less(gs_relations *relations, const gs_changes *members) {
    GS_EACH(gs_change, member, *members) {
        uint32_t letters = gs_read_value(relations, member->before).letters;
        if (gs_read_value(relations, member->after).letters < letters)
            return true;
    }
    return false;
}

void gs_word_offer(gs_knowledge *knowledge, const gs_edit *question, gs_offer *offer) {
    gs_relations *relations = knowledge->relations;
    gs_question_write(&relations->lexicon, question, &offer->question);
    gs_question_describe(&relations->lexicon, question, &offer->description);
    if (gs_omits(question->kind) && any_says_less(relations, &offer->changes))
        gs_put_string(relations->table->heap, &offer->description, " (or remove it, as shown)");
    bool names_words = gs_breadth_of(question) < GS_EXACT && !gs_is_cosmetic(question->kind) &&
                       question->kind != GS_JOINED_DIGITS && question->kind != GS_FOLLOW_UP;
    if (!names_words || !put_words(knowledge, question, offer))
        put_plain_member(relations, offer);
    offer->quotes_value = quotes_value(relations, question, &offer->changes);
}
