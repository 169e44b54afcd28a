/* What a rule does, then both layouts: `Reorder words: "[Word 1], [Word 2]" becomes ...`. */
#include "base/unicode.h"
#include "programs/wording.h"

typedef struct {
    gs_heap *heap;
    const gp_rule *rule;
    gs_buffer *out;
} writer;

static void put(writer *w, const char *string) {
    gs_put_string(w->heap, w->out, string);
}

static void put_integer(writer *w, int integer, const char *after) {
    gs_put_integer(w->heap, w->out, integer);
    put(w, after);
}

/* The name is spelt in the word's own case. */
static void put_name(writer *w, uint32_t word, gp_casing casing) {
    static const char *const names[] = {"WORD ", "Word ", "word ", "number "};
    static const gp_shape cased[] = {[GP_UPPER] = GP_CAPITALS, GP_SMALL, GP_CAPITALIZED};
    gp_shape shape = w->rule->left.words[word].shape;
    put(w, names[casing && shape != GP_DIGITS ? cased[casing] : shape]);
    put_integer(w, (int)gp_rule_number(w->rule, word), "");
}

static void put_left(writer *w) {
    const gp_phrase *left = &w->rule->left;
    bool after_blank = false;
    for (size_t at = 0, word = 0; at < left->text.size;) {
        bool starts_word = word < left->word_count && left->words[word].start == at;
        if (starts_word && !gp_has(w->rule->pinned, (uint32_t)word)) {
            put(w, "[");
            put_name(w, (uint32_t)word, GP_AS_IS);
            put(w, "]");
            at = left->words[word].end;
            after_blank = false;
        } else {
            uint32_t point = gs_decode(left->text, &at);
            bool blank = gs_class_of(point) == GS_SPACE;
            if (!blank || !after_blank)
                gs_put_code_point(w->heap, w->out, blank ? ' ' : point);
            after_blank = blank;
        }
        word += starts_word;
    }
}

static void put_slice(writer *w, const gp_step *step) {
    bool digits = w->rule->left.words[step->word].shape == GP_DIGITS;
    if (!step->from && step->to == 1) {
        put(w, digits ? "first digit of " : "initial of ");
    } else if (step->from >= 0 && step->to > 0) {
        put(w, digits ? "digits " : "letters ");
        put_integer(w, step->from + 1, "-");
        put_integer(w, step->to, " of ");
    } else if (step->from < 0 && !step->to) {
        put(w, "last ");
        put_integer(w, -step->from, " of ");
    } else if (!step->from != !step->to) {
        put(w, step->from ? "all but the first " : "all but the last ");
        put_integer(w, step->from - step->to, " of ");
    } else {
        put(w, "part of ");
    }
}

static void put_right(writer *w) {
    for (uint32_t i = 0; i < w->rule->step_count; i++) {
        const gp_step *step = &w->rule->steps[i];
        if (step->function == GP_CONSTANT) {
            gs_put_text(w->heap, w->out, step->constant);
            continue;
        }
        put(w, "[");
        if (step->function == GP_SLICE)
            put_slice(w, step);
        else if (!gp_step_is_computable(step))
            put(w, step->function == GP_PREFIX ? "start of " : "end of ");
        put_name(w, step->word, step->casing);
        if (step->function == GP_NUMBER && step->to == 1) {
            put(w, " without leading zeros");
        } else if (step->function == GP_NUMBER) {
            put(w, " in ");
            put_integer(w, step->to, " digits");
        }
        put(w, "]");
    }
}

static bool recases(const gp_rule *rule) {
    for (const gp_step *step = rule->steps; step < rule->steps + rule->step_count; step++)
        if (step->casing && step->function != GP_SUFFIX)
            return true;
    return false;
}

/* Whether a number is cut, padded, or run into the one before it. */
static bool regroups_digits(const gp_rule *rule) {
    bool after_digits = false;
    for (const gp_step *step = rule->steps; step < rule->steps + rule->step_count; step++) {
        bool digits =
            step->function != GP_CONSTANT && rule->left.words[step->word].shape == GP_DIGITS;
        if (digits && (after_digits || step->function == GP_SLICE || step->function == GP_NUMBER))
            return !(rule->traits & GP_CUTS_NUMBER);
        after_digits = digits;
    }
    return false;
}

static void put_summary(writer *w) {
    const gp_rule *rule = w->rule;
    gp_traits traits = rule->traits & (rule->traits & GP_SWAPS ? ~GP_EXTRAS : ~0);
    bool adds = gp_rule_adds_words(rule) != rule->backward;
    const struct {
        bool applies;
        const char *text;
    } clauses[] = {
        {gp_rule_reorders(rule), "change the order"},
        {traits & (GP_CLIPS | GP_CONTRACTS | GP_ACRONYM),
         rule->backward ? "spell out abbreviations" : "abbreviate"},
        {traits & GP_CUTS_NUMBER, rule->backward ? "lengthen a number" : "shorten a number"},
        {traits & GP_EXTRA_INITIAL, adds ? "add a single letter" : "drop a single letter"},
        {traits & GP_EXTRA_SHORT_WORD, adds ? "add a short word" : "drop a short word"},
        {traits & GP_EXTRA_WORD, adds ? "add a word" : "drop a word"},
        {traits & GP_EXTRA_NUMBER, adds ? "add a number" : "drop a number"},
        {traits & GP_SWAPS, "replace a word"},
        {recases(rule), "change letter case"},
        {regroups_digits(rule), "change how a number is written"},
    };
    uint32_t start = w->out->count;
    for (size_t i = 0; i < GS_LENGTH(clauses); i++) {
        if (clauses[i].applies) {
            put(w, w->out->count > start ? ", " : "");
            put(w, clauses[i].text);
        }
    }
    if (w->out->count == start)
        put(w, "change spacing or punctuation");
    w->out->items[start] = (char)gs_to_upper((uint8_t)w->out->items[start]);
    put(w, ": ");
}

void gp_write_description(gs_heap *heap, const gp_rule *rule, gs_buffer *description) {
    gs_buffer left = {0}, right = {0};
    writer w = {heap, rule, description};
    if (rule->verbatim) {
        gs_put_text(heap, &left, rule->left.text);
        gs_put_text(heap, &right, rule->right);
    } else {
        put_left(&(writer){heap, rule, &left});
        put_right(&(writer){heap, rule, &right});
    }
    if (!right.count && rule->verbatim) {
        put(&w, rule->backward ? "Add " : "Drop ");
        gs_put_quoted(heap, description, gs_buffer_text(&left));
    } else if (gs_text_equal(gs_buffer_text(&left), gs_buffer_text(&right))) {
        put(&w, "Make unusual or repeated blanks one plain space, in ");
        gs_put_quoted(heap, description, gs_buffer_text(&left));
    } else {
        if (rule->verbatim)
            put(&w, "Replace ");
        else
            put_summary(&w);
        gs_put_quoted(heap, description, gs_buffer_text(rule->backward ? &right : &left));
        put(&w, rule->verbatim ? " with " : " becomes ");
        gs_put_quoted(heap, description, gs_buffer_text(rule->backward ? &left : &right));
    }
    GS_RELEASE(heap, left);
    GS_RELEASE(heap, right);
}
