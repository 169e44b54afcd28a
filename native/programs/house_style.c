/* Running a rule on values that have no variant in their cluster. */
#include "join/bridges.h"
#include "join/undoing.h"
#include "programs/changes.h"
#include "programs/search.h"

typedef struct {
    gs_heap *heap;
    const gp_rule *rule;
    gs_text from, to; /* of a quoted rule */
    gs_buffer output;
    GS_VEC(gp_splice) splices;
} spreader;

/* A program runs on a whole value of its structure. A span of that structure could be anything. */
static bool run_program(spreader *s, gs_text value) {
    gp_word words[2][GP_MOST_WORDS];
    gp_phrase left = gp_phrase_read(value, words[0]);
    if (!gp_rule_fits(s->rule, &left) || !gp_rule_run(s->heap, s->rule, &left, &s->output))
        return false;
    gp_phrase right = gp_phrase_read(gs_buffer_text(&s->output), words[1]);
    return gp_same_losses(gp_relate(&left, &right).traits, s->rule->traits);
}

static bool ends_token(gs_text value, size_t at) {
    gs_span next = {0, (uint32_t)at};
    return !gp_next_token(value, &next) || next.start > at;
}

static bool replace_tokens(spreader *s, gs_text value) {
    if (gs_text_equal(value, s->from)) {
        gs_put_text(s->heap, &s->output, s->to);
        return true;
    }
    s->splices.count = 0;
    for (gs_span token = {0, 0}; gp_next_token(value, &token);) {
        size_t end = token.start + s->from.size;
        if (end <= value.size && gs_text_equal(gs_text_slice(value, token.start, end), s->from) &&
            ends_token(value, end)) {
            token.end = (uint32_t)end;
            GS_PUSH(s->heap, s->splices, (gp_splice){token, s->to});
        }
    }
    gp_put_spliced(s->heap, &s->output, value, s->splices.items, s->splices.count);
    return s->splices.count;
}

/* A program has no inverse, but the values that it rewrote backward may share one. */
static void invert(gs_programs *programs, gp_rule *rule) {
    const gs_table *table = programs->candidates.table;
    gp_phrases *phrases = &programs->candidates.all.phrases;
    gs_ids sides = {0};
    for (const gs_original *o = table->originals; o < table->originals + table->original_count;
         o++) {
        if (o->current != o->value) {
            GS_PUSH(programs->heap, sides,
                    gp_phrases_add(programs->heap, phrases, gs_table_text(table, o->value)));
            GS_PUSH(programs->heap, sides,
                    gp_phrases_add(programs->heap, phrases, gs_table_text(table, o->current)));
        }
    }
    programs->index.graphs.count = 0;
    for (uint32_t i = 0; i < sides.count; i += 2) {
        const gp_phrase *before = gp_phrase_at(phrases, sides.items[i]);
        const gp_phrase *after = gp_phrase_at(phrases, sides.items[i + 1]);
        if (gp_rule_explains(rule, after, before, gp_relate(after, before).traits))
            GS_PUSH(programs->heap, programs->index.graphs, (gp_graph){before, after, .weight = 1});
    }
    gp_common_rule(programs, NULL, rule);
    GS_RELEASE(programs->heap, sides);
}

const char *gp_style_obstacle(const gp_rule *rule) {
    if (rule->verbatim)
        return rule->backward && !rule->right.size ? "a value does not say where the words belong"
                                                   : NULL;
    if (rule->backward)
        return "the program cannot be run backward";
    for (uint32_t i = 0; i < rule->step_count; i++)
        if (!gp_step_is_computable(&rule->steps[i]))
            return "a value does not say how much of each word to keep";
    return NULL;
}

const char *gp_spread(gs_programs *programs, gp_rule *rule, gs_changes *changes) {
    if (rule->backward && !rule->verbatim)
        invert(programs, rule);
    if (gp_style_obstacle(rule))
        return gp_style_obstacle(rule);
    gs_table *table = programs->candidates.table;
    spreader s = {.heap = programs->heap, .rule = rule};
    s.from = rule->backward ? rule->right : rule->left.text;
    s.to = rule->backward ? rule->left.text : rule->right;
    for (uint32_t cluster = 0; cluster < table->cluster_count; cluster++) {
        for (uint32_t i = 0; i < table->clusters[cluster].held_count; i++) {
            uint32_t before = gs_table_held(table, cluster)[i].value;
            gs_text value = gs_table_text(table, before);
            s.output.count = 0;
            if (!(rule->verbatim ? replace_tokens(&s, value) : run_program(&s, value)))
                continue;
            uint32_t after = gs_table_intern(table, gs_buffer_text(&s.output));
            if (gs_guard_allows(programs->candidates.guard, cluster, before, after))
                GS_PUSH(s.heap, *changes, (gs_change){cluster, before, after, 0});
        }
    }
    gs_remove_undoing(programs->candidates.guard->relations, changes);
    GS_RELEASE(s.heap, s.output);
    GS_RELEASE(s.heap, s.splices);
    return NULL;
}
