#include "edits/chance.h"

/* How many verdicts the first guess is worth. */
static const double GUESS_WEIGHT = 2;

enum { SHORT_WORDS, ALIKE_WORDS, LONG_WORDS, WITH_NUMBERS, LONGEST_SHORT_WORD = 3 };

/* Leaving out or swapping a small word seldom changes a meaning, and a number nearly always does.
 */
static const double word_factors[GS_WORD_SORTS] = {1, 1, 0.5, 0.05};
static const double breadth_factors[GS_BREADTHS] = {1, 0.98, 0.9, 1, 0.6};

static bool has_digit(gs_text text) {
    for (size_t i = 0; i < text.size; i++)
        if (text.bytes[i] >= '0' && text.bytes[i] <= '9')
            return true;
    return false;
}

static int sort_of_words(const gs_lexicon *lexicon, const gs_edit *question) {
    if (question->kind != GS_DROP && !gs_is_swap(question->kind))
        return SHORT_WORDS;
    gs_text from = gs_lexicon_text(lexicon, question->from);
    gs_text to = gs_lexicon_text(lexicon, question->to);
    if (has_digit(to))
        return WITH_NUMBERS;
    if (from.size > 1 && to.size > 1 && *from.bytes == *to.bytes)
        return ALIKE_WORDS;
    return GS_MAX(from.size, to.size) <= LONGEST_SHORT_WORD ? SHORT_WORDS : LONG_WORDS;
}

void gs_count_answers(const gs_knowledge *knowledge, gs_record_of_answers *record) {
    memset(record, 0, sizeof *record);
    GS_EACH(gs_answer, answer, knowledge->answers) {
        const gs_edit *question = &answer->question;
        int words = sort_of_words(&knowledge->relations->lexicon, question);
        record->sorts[question->kind][gs_breadth_of(question)][words].asked++;
        record->sorts[question->kind][gs_breadth_of(question)][words].approved +=
            answer->decision != GS_REJECTED;
    }
}

double gs_chance_of(const gs_knowledge *knowledge, const gs_record_of_answers *record,
                    const gs_edit *question, uint32_t clusters) {
    const gs_kind_facts *kind = &gs_kinds[question->kind];
    gs_breadth breadth = gs_breadth_of(question);
    int words = sort_of_words(&knowledge->relations->lexicon, question);
    double guess = breadth >= GS_EXACT ? kind->exact_chance : kind->general_chance;
    guess *= word_factors[words] * breadth_factors[breadth];
    uint32_t asked = record->sorts[question->kind][breadth][words].asked;
    uint32_t approved = record->sorts[question->kind][breadth][words].approved;
    double chance = (GUESS_WEIGHT * guess + approved) / (GUESS_WEIGHT + asked);
    /* What only one cluster shows is more often a conflict, or the cluster is wrong. */
    return chance * clusters / (clusters + (breadth >= GS_EXACT ? 1 : 0.25));
}
