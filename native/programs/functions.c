#include "programs/functions.h"

#include "base/casing.h"
#include "base/unicode.h"

gp_label gp_label_of(const gp_step *step) {
    uint64_t detail = step->function == GP_CONSTANT
                          ? gs_text_hash(step->constant) >> 8
                          : (uint64_t)step->word << 24 | (uint64_t)step->casing << 16 |
                                (uint64_t)(uint8_t)step->from << 8 | (uint8_t)step->to;
    return (uint64_t)step->function << 56 | detail;
}

gp_step gp_step_of(gp_label label, gs_text output) {
    uint8_t function = (uint8_t)gp_function_of(label);
    if (function == GP_CONSTANT)
        return (gp_step){GP_CONSTANT, .constant = output};
    return (gp_step){function, (uint8_t)(label >> 24), (uint8_t)(label >> 16),
                     .from = (int8_t)(label >> 8), .to = (int8_t)label};
}

/* Any language's pairing will do: `I` may become `i` or `ı`, and `Σ` either small sigma. */
static bool is_cased_as(uint32_t source, gp_casing casing, bool first, uint32_t found) {
    if (casing == GP_AS_IS)
        return found == source;
    bool capital = casing == GP_UPPER || (casing == GP_TITLE && first);
    uint32_t wanted = capital ? gs_to_upper(source) : gs_to_lower(source);
    return found == wanted || (wanted != source && gs_class_of(found) == gs_class_of(wanted) &&
                               gs_fold(found) == gs_fold(wanted));
}

static bool is_mark_at(gs_text text, size_t at) {
    return at < text.size && gs_class_of(gs_decode(text, &at)) == GS_MARK;
}

/* Follows `source` along `target` from `*at` for as many whole letters as agree. True if all do. */
static bool follow_letters(gs_text source, gp_casing casing, gs_text target, uint32_t *at) {
    size_t in_source = 0, in_target = *at;
    while (in_source < source.size && in_target < target.size) {
        bool first = !in_source;
        uint32_t letter = gs_decode(source, &in_source);
        if (!is_cased_as(letter, casing, first, gs_decode(target, &in_target)))
            return false;
        if (!is_mark_at(source, in_source) && !is_mark_at(target, in_target))
            *at = (uint32_t)in_target;
    }
    return in_source == source.size && *at == in_target;
}

/* Empty if the word is too short. */
static gs_text slice(gs_text word, int from, int to) {
    int length = gp_count_letters(word);
    from += from < 0 ? length : 0;
    to += to <= 0 ? length : 0;
    if (from < 0 || from >= to || to > length)
        return GS_TEXT("");
    size_t start = 0, end = 0;
    for (int letter = 0; letter < to; letter++) {
        start = letter == from ? end : start;
        end = gp_next_letter(word, end);
    }
    return gs_text_slice(word, start, end);
}

/* What the step takes from its word, and how many zeros go before that. */
static gs_text source_of(const gp_step *step, const gp_phrase *left, int *zeros) {
    gs_text word = gp_word_text(left, step->word);
    *zeros = 0;
    if (step->function == GP_SLICE)
        return slice(word, step->from, step->to);
    if (step->function != GP_NUMBER)
        return word;
    int length = left->words[step->word].length;
    *zeros = GS_MAX(step->to - length, 0);
    return gs_text_slice(word, (size_t)(gp_count_letters(word) - length), word.size);
}

static uint32_t follow_suffix(const gp_step *step, const gp_phrase *left, const gp_phrase *right,
                              uint32_t at) {
    for (const gp_word *word = right->words; word < right->words + right->word_count; word++) {
        if (at < word->start || at >= word->end)
            continue;
        int wanted = gp_count_letters(gs_text_slice(right->text, at, word->end));
        gs_text suffix = slice(gp_word_text(left, step->word), -wanted, 0);
        return suffix.size && follow_letters(suffix, step->casing, right->text, &at) ? at : GS_NONE;
    }
    return GS_NONE;
}

uint32_t gp_step_follow(const gp_step *step, const gp_phrase *left, const gp_phrase *right,
                        uint32_t at) {
    gs_text target = right->text;
    if (step->function == GP_CONSTANT) {
        size_t end = at + step->constant.size;
        return end <= target.size && gs_text_equal(gs_text_slice(target, at, end), step->constant)
                   ? (uint32_t)end
                   : GS_NONE;
    }
    if (step->function == GP_SUFFIX)
        return follow_suffix(step, left, right, at);
    int zeros;
    gs_text source = source_of(step, left, &zeros);
    for (; zeros; zeros--)
        if (at == target.size || target.bytes[at++] != '0')
            return GS_NONE;
    uint32_t start = at;
    bool whole = follow_letters(source, step->casing, target, &at);
    return at > start && (whole || step->function == GP_PREFIX) ? at : GS_NONE;
}

bool gp_step_run(gs_heap *heap, const gp_step *step, const gp_phrase *left, gs_buffer *output) {
    static const gs_casing casings[] = {
        [GP_UPPER] = GS_CAPITALS, [GP_LOWER] = GS_LOWERCASE, [GP_TITLE] = GS_CAPITALIZED};
    if (step->function == GP_CONSTANT) {
        gs_put_text(heap, output, step->constant);
        return true;
    }
    int zeros;
    gs_text source = source_of(step, left, &zeros);
    for (; zeros; zeros--)
        GS_PUSH(heap, *output, '0');
    gs_pairing pairing = gs_pairing_of(left->text);
    if (step->casing == GP_AS_IS)
        gs_put_text(heap, output, source);
    else if (gs_case_is_a_guess(source, casings[step->casing], pairing))
        return false;
    else
        gs_put_cased(heap, output, source, casings[step->casing], pairing);
    return source.size;
}
