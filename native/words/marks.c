/* Marks what differs between two values, for a reviewer to see. */
#include "words/breaks.h"

enum { MOST_TOKENS = 96 };

/* A word, or one other character. */
typedef struct {
    gs_text text;
    size_t first_point, points;
} token;

typedef struct {
    token tokens[MOST_TOKENS];
    int count;
    uint8_t *marks;
} marked_value;

/* The last token takes in all that does not fit. */
static void tokenize(gs_text text, marked_value *value) {
    gs_span word = {0, 0};
    bool has_words = gs_next_word(text, &word);
    for (size_t at = 0, points = 0; at < text.size; points++) {
        if (has_words && at == word.end)
            has_words = gs_next_word(text, &word);
        size_t start = at;
        gs_decode(text, &at);
        if (!(has_words && start > word.start) && value->count < MOST_TOKENS)
            value->tokens[value->count++] = (token){{text.bytes + start, 0}, points, 0};
        value->tokens[value->count - 1].text.size += at - start;
        value->tokens[value->count - 1].points++;
        value->marks[points] = 1;
    }
}

static void clear(marked_value *value, size_t first_point, size_t points) {
    memset(value->marks + first_point, 0, points);
}

/* In long values, the last tokens hold many words: only their middles need differ. */
static void clear_common_ends(marked_value *a, marked_value *b) {
    const token *x = &a->tokens[a->count - 1], *y = &b->tokens[b->count - 1];
    size_t shorter = GS_MIN(x->text.size, y->text.size), front = 0, back = 0, at = 0, points = 0;
    while (front < shorter && x->text.bytes[front] == y->text.bytes[front])
        front++;
    while (back < shorter - front &&
           x->text.bytes[x->text.size - 1 - back] == y->text.bytes[y->text.size - 1 - back])
        back++;
    size_t leading = 0, trailing = 0;
    for (; at < x->text.size; points++) {
        trailing += at >= x->text.size - back;
        gs_decode(x->text, &at);
        leading += at <= front;
    }
    leading = GS_MIN(leading, y->points);
    trailing = GS_MIN(trailing, y->points);
    clear(a, x->first_point, leading);
    clear(b, y->first_point, leading);
    clear(a, x->first_point + x->points - trailing, trailing);
    clear(b, y->first_point + y->points - trailing, trailing);
}

gs_status gs_mark_changes(gs_text before, gs_text after, uint8_t *before_marks,
                          uint8_t *after_marks) {
    marked_value a = {.marks = before_marks}, b = {.marks = after_marks};
    tokenize(before, &a);
    tokenize(after, &b);
    if (a.count == MOST_TOKENS && b.count == MOST_TOKENS)
        clear_common_ends(&a, &b);
    /* The most characters that the tokens from i and j on have in common, in order. */
    uint32_t common[MOST_TOKENS + 1][MOST_TOKENS + 1];
    for (int i = a.count; i >= 0; i--) {
        for (int j = b.count; j >= 0; j--) {
            if (i == a.count || j == b.count)
                common[i][j] = 0;
            else if (gs_text_equal(a.tokens[i].text, b.tokens[j].text))
                common[i][j] = common[i + 1][j + 1] + (uint32_t)a.tokens[i].points;
            else
                common[i][j] = GS_MAX(common[i + 1][j], common[i][j + 1]);
        }
    }
    for (int i = 0, j = 0; i < a.count && j < b.count;) {
        const token *x = &a.tokens[i], *y = &b.tokens[j];
        if (gs_text_equal(x->text, y->text)) {
            clear(&a, x->first_point, x->points);
            clear(&b, y->first_point, y->points);
            i++, j++;
        } else if (common[i + 1][j] >= common[i][j + 1]) {
            i++;
        } else {
            j++;
        }
    }
    return GS_OK;
}
