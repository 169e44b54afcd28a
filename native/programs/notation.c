/* The notation of appendices B and D. A word is one term, or two if it is capitalized. */
#include "programs/wording.h"

typedef struct {
    gs_heap *heap;
    gs_buffer *out;
    const gp_phrase *left;
} writer;

static void put(writer *w, const char *string) {
    gs_put_string(w->heap, w->out, string);
}

static bool has_term(gp_shape word, gp_shape term) {
    return word == term || (word == GP_CAPITALIZED && term != GP_DIGITS);
}

/* The arguments that locate the word's first or last term, such as `TC, 2`. */
static void put_term(writer *w, uint32_t word, bool last) {
    gp_shape term = w->left->words[word].shape;
    if (term == GP_CAPITALIZED)
        term = last ? GP_SMALL : GP_CAPITALS;
    int match = 0;
    for (uint32_t i = 0; i <= word; i++)
        match += has_term(w->left->words[i].shape, term);
    put(w, term == GP_CAPITALS ? "TC, " : term == GP_SMALL ? "Tl, " : "Td, ");
    gs_put_integer(w->heap, w->out, match);
}

/* `offset` letters from the word's start or end. */
static void put_position(writer *w, uint32_t word, bool end, int offset) {
    const gp_word *at = &w->left->words[word];
    if (offset && (end ? at->end == w->left->text.size : !at->start)) {
        put(w, "ConstPos(");
        gs_put_integer(w->heap, w->out, end ? offset - 1 : offset + 1);
        put(w, ")");
        return;
    }
    put(w, "MatchPos(");
    put_term(w, word, end);
    put(w, end ? ", E)" : ", B)");
    put(w, offset > 0 ? "+" : "");
    if (offset)
        gs_put_integer(w->heap, w->out, offset);
}

static void put_substring(writer *w, uint32_t word, int from, int to) {
    put(w, "SubStr(");
    put_position(w, word, from < 0, from);
    put(w, ", ");
    put_position(w, word, to <= 0, to);
    put(w, ")");
}

static void put_affix(writer *w, const gp_step *step) {
    if (step->function == GP_PREFIX && w->left->words[step->word].shape == GP_CAPITALIZED) {
        put(w, "SubStr(MatchPos(");
        put_term(w, step->word, false);
        put(w, ", B), MatchPos(");
        put_term(w, step->word, false);
        put(w, ", E)) ⊕ ");
    }
    put(w, step->function == GP_PREFIX ? "Prefix(" : "Suffix(");
    put_term(w, step->word, true);
    put(w, ")");
}

static void put_step(writer *w, const gp_step *step) {
    static const char *const casings[] = {"", "Upper(", "Lower(", "Title("};
    put(w, casings[step->casing]);
    if (step->function == GP_CONSTANT) {
        put(w, "ConstantStr(");
        gs_put_quoted(w->heap, w->out, step->constant);
        put(w, ")");
    } else if (step->function == GP_NUMBER) {
        put(w, "Pad(");
        put_substring(w, step->word, 0, 0);
        put(w, ", ");
        gs_put_integer(w->heap, w->out, step->to);
        put(w, ")");
    } else if (gp_step_is_computable(step)) {
        put_substring(w, step->word, step->from, step->to);
    } else {
        put_affix(w, step);
    }
    put(w, step->casing ? ")" : "");
}

void gp_write_notation(gs_heap *heap, const gp_rule *rule, gs_buffer *notation) {
    writer w = {heap, notation, &rule->left};
    if (!rule->step_count)
        put_step(&w, &(gp_step){GP_CONSTANT, .constant = rule->right});
    for (uint32_t i = 0; i < rule->step_count; i++) {
        put(&w, i ? " ⊕ " : "");
        put_step(&w, &rule->steps[i]);
    }
}
