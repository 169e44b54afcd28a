#include "edits/questions.h"

/* The chances are a judgement of how often each kind of change keeps a value's meaning, in any
 * domain. Verdicts soon outweigh them. */
const gs_kind_question gs_kind_questions[GS_KIND_COUNT] = {
    [GS_CASE] = {"Use the same letter case", NULL, NULL, 0.97, 0},
    [GS_PUNCTUATE] = {"Use the same spacing and punctuation", NULL,
                      "Between words, write < and > alike", 0.95, 0.8},
    [GS_ACCENTS] = {"Write accents and special characters alike", NULL, NULL, 0.95, 0},
    [GS_RUN_TOGETHER] = {"Part words that were run together", NULL, NULL, 0.85, 0},
    [GS_SEPARATORS] = {"Use the same separators between numbers", NULL,
                       "Between digits, write < and > alike", 0.85, 0.6},
    [GS_ZEROS] = {"Pad numbers with leading zeros", NULL, NULL, 0.85, 0},
    [GS_ROTATE] = {"Put neighbouring words in the same order", NULL, NULL, 0.85, 0},
    [GS_REORDER] = {"Put the same words or items in the same order", NULL, NULL, 0.4, 0},
    [GS_LAYOUT] = {NULL, "Reorder numbers as is usual between their layouts",
                   "Move numbers from the layout < to >", 0.85, 0.4},
    [GS_JOINED_DIGITS] = {"Part long runs of digits into their groups", NULL,
                          "Put > between digits", 0.8, 0.6},
    [GS_CLIP] = {"Spell out words that were cut short",
                 "Spell out the words that this column often cuts short", "Spell out < as >", 0.85,
                 0.75},
    [GS_INITIAL] = {"Spell out initials", "Spell out the initials that this column often uses",
                    "Spell out < as >", 0.8, 0.7},
    [GS_CONTRACT] = {"Spell out words that have letters left out",
                     "Spell out the words that this column often contracts", "Spell out < as >",
                     0.7, 0.7},
    [GS_ACRONYM] = {"Spell out acronyms", NULL, "Spell out the acronym <", 0.7, 0.7},
    [GS_LEADING_DIGITS] = {NULL, NULL, "Put the digits > before a number of two digits", 0, 0.4},
    [GS_LONE_LETTER] = {"Add a lone initial that was left out", NULL, NULL, 0.65, 0},
    [GS_NUMBER_SUFFIX] = {"Add the ending of a number that was left out", NULL,
                          "Add the ending > to a number", 0.75, 0.7},
    [GS_ASIDE] = {"Add a remark in brackets that was left out", NULL,
                  "Add the remark > in brackets", 0.7, 0.65},
    [GS_TAIL] = {"Add the part after a colon or dash that was left out", NULL,
                 "Add > after a colon or dash", 0.55, 0.5},
    [GS_PART] = {NULL, NULL, "Add a first or last part of the form > that was left out", 0, 0.15},
    [GS_DROP] = {NULL, NULL, "Add > where it was left out", 0, 0.6},
    [GS_NUMBER_WORD] = {NULL, "Write numbers as the words that this column often has for them",
                        "Write < as >", 0.8, 0.3},
    [GS_MISSPELLING] = {"Respell words that differ by one letter",
                        "Respell the words that this column often misspells", "Respell < as >",
                        0.55, 0.7},
    [GS_OTHER_ASIDE] = {NULL, "Put another remark in brackets in place of a very common one",
                        "In brackets, write < as >", 0.65, 0.4},
    [GS_SWAP] = {NULL, "Swap the like-looking words that this column often swaps", "Write < as >",
                 0.45, 0.35},
    [GS_FOLLOW_UP] = {"Join values that differ only in ways that were approved", NULL, NULL, 0.9,
                      0},
};

static const struct {
    const char *name, *description;
    bool delicate; /* no general question takes it in */
} contexts[GS_CONTEXT_COUNT] = {
    [GS_ANYWHERE] = {"", ""},
    [GS_USUAL] = {"usual", ""},
    [GS_AT_START] = {"at-start", ", at the start of a value"},
    [GS_INSIDE] = {"inside", ", in the middle of a value"},
    [GS_AT_END] = {"at-end", ", at the end of a value"},
    [GS_AFTER_NUMBER] = {"after-number", ", after a number"},
    [GS_AT_COMMA] = {"at-comma", ", where a comma turned them round"},
    [GS_WITHOUT_COMMA] = {"without-comma", ", where no comma turned them round"},
    [GS_ALL_CAPITALS] = {"all-capitals", ", for words in capitals"},
    [GS_FIRST_LETTER] = {"first-letter", ", for the first letter of a word"},
    [GS_SLIGHTLY] = {"slightly", ", where just one letter is missing"},
    [GS_GREATLY] = {"greatly", ", where several letters are missing"},
    [GS_WHOLE_WORDS] = {"whole-words", ", where each part is a whole word"},
    [GS_WITH_INITIALS] = {"with-initials", ", where a part is one letter"},
    [GS_MARKS] = {"marks", ", for accents"},
    [GS_ENTITIES] = {"entities", ", for HTML entities"},
    [GS_MISENCODED] = {"misencoded", ", where text was read in the wrong encoding", true},
    [GS_FAR_RARER] = {"far-rarer", ", although the full word is far rarer here", true},
    [GS_TELLING] = {"telling", ", where that may change the meaning", true},
    [GS_DECIMAL] = {"decimal", ", where it may be a decimal point", true},
    [GS_TWO_NUMBERS] = {"two-numbers", ", making two numbers of one", true},
    [GS_WITH_DIGITS] = {"with-digits", ", where it has digits", true},
    [GS_ALONE] = {"alone", ", where only one word is left without it", true},
};

static bool has_texts(const gs_edit *edit) {
    return edit->from || edit->to;
}

bool gs_question_for(const gs_edit *edit, bool is_habit, gs_breadth breadth, gs_edit *question) {
    const gs_kind_question *kind = &gs_kind_questions[edit->kind];
    bool delicate = contexts[edit->context].delicate, exact = kind->exact && has_texts(edit);
    if (edit->kind == GS_OTHER_ASIDE)
        exact = edit->from && edit->to; /* a long remark has no text to ask about */
    *question = breadth >= GS_EXACT ? *edit : (gs_edit){.kind = edit->kind};
    switch (breadth) {
    case GS_GENERAL:
        return kind->general && !delicate;
    case GS_HABITUAL:
        question->context = GS_USUAL;
        return kind->habitual && is_habit && edit->context != GS_TELLING;
    case GS_IN_CONTEXT:
        question->context = edit->context;
        return kind->general && edit->context && !(delicate && exact);
    case GS_EXACT:
        question->context = GS_ANYWHERE;
        return exact && !delicate;
    default:
        return exact && (delicate || (edit->context && edit->kind == GS_DROP));
    }
}

gs_breadth gs_breadth_of(const gs_edit *question) {
    if (has_texts(question))
        return question->context ? GS_EXACT_IN_CONTEXT : GS_EXACT;
    return question->context == GS_USUAL ? GS_HABITUAL
           : question->context           ? GS_IN_CONTEXT
                                         : GS_GENERAL;
}

int gs_question_compare(const gs_lexicon *lexicon, const gs_edit *a, const gs_edit *b) {
    int order = GS_COMPARE(gs_breadth_of(a), gs_breadth_of(b));
    order = order ? order : GS_COMPARE(a->kind, b->kind);
    order = order ? order : GS_COMPARE(a->context, b->context);
    order = order ? order : gs_pool_compare(&lexicon->texts, a->from, b->from);
    order = order ? order : gs_pool_compare(&lexicon->texts, a->to, b->to);
    return order ? order : GS_COMPARE(a->order, b->order);
}

/* Whether a kind's exact questions have the text that `<` or `>` stands for. */
static bool takes(uint32_t kind, char place) {
    return gs_kind_questions[kind].exact && strchr(gs_kind_questions[kind].exact, place);
}

void gs_question_write(const gs_lexicon *lexicon, const gs_edit *question, gs_buffer *rule) {
    gs_heap *heap = lexicon->heap;
    gs_put_string(heap, rule, "edit ");
    gs_put_string(heap, rule, gs_kinds[question->kind].name);
    for (const char *place = "<>"; *place && has_texts(question); place++) {
        if (!takes(question->kind, *place))
            continue;
        GS_PUSH(heap, *rule, ' ');
        gs_put_quoted(heap, rule,
                      gs_lexicon_text(lexicon, *place == '<' ? question->from : question->to));
    }
    if (question->order) {
        gs_put_string(heap, rule, " order ");
        gs_put_integer(heap, rule, question->order);
    }
    gs_put_string(heap, rule, question->context ? " " : "");
    gs_put_string(heap, rule, contexts[question->context].name);
}

static bool take_name(gs_text *rest, const char *name) {
    gs_text ahead = *rest;
    if (!gs_take_literal(&ahead, name) || (ahead.size && *ahead.bytes != ' '))
        return false;
    *rest = ahead;
    return true;
}

static bool take_text(gs_lexicon *lexicon, gs_text *rest, uint32_t *id) {
    lexicon->scratch.count = 0;
    if (!gs_take_quoted(lexicon->heap, rest, &lexicon->scratch))
        return false;
    *id = gs_lexicon_intern(lexicon, gs_buffer_text(&lexicon->scratch));
    return true;
}

static bool can_be_asked(const gs_edit *question) {
    gs_edit same;
    return gs_question_for(question, true, gs_breadth_of(question), &same) &&
           gs_same_edit(&same, question) &&
           (question->context != GS_USUAL || !has_texts(question)) &&
           !question->order == !(question->kind == GS_LAYOUT && has_texts(question));
}

const char *gs_question_read(gs_lexicon *lexicon, gs_text rule, gs_edit *question) {
    *question = (gs_edit){0};
    if (!take_name(&rule, "edit"))
        return "a rule starts with `edit`, `program` or `style`";
    while (question->kind < GS_KIND_COUNT && !take_name(&rule, gs_kinds[question->kind].name))
        question->kind++;
    if (question->kind == GS_KIND_COUNT)
        return "no edit has that name";
    if (!gs_take_end(&rule) && *rule.bytes == '"' &&
        ((takes(question->kind, '<') && !take_text(lexicon, &rule, &question->from)) ||
         (takes(question->kind, '>') && !take_text(lexicon, &rule, &question->to))))
        return "a quoted text is missing, not closed, or has an unknown escape";
    int32_t order = 0;
    if (take_name(&rule, "order") && (!gs_take_integer(&rule, &order) || order <= 0))
        return "`order` needs a number after it";
    question->order = (uint32_t)order;
    for (uint32_t context = GS_USUAL; context < GS_CONTEXT_COUNT && !question->context; context++)
        if (take_name(&rule, contexts[context].name))
            question->context = context;
    if (!gs_take_end(&rule))
        return "the edit is followed by something that it does not take";
    return can_be_asked(question) ? NULL : "this edit does not come with those texts or that place";
}

void gs_question_describe(const gs_lexicon *lexicon, const gs_edit *question, gs_buffer *text) {
    gs_heap *heap = lexicon->heap;
    const gs_kind_question *kind = &gs_kind_questions[question->kind];
    const char *next = has_texts(question)             ? kind->exact
                       : question->context == GS_USUAL ? kind->habitual
                                                       : kind->general;
    for (; *next; next++) {
        if (*next == '<' || *next == '>')
            gs_put_quoted(heap, text,
                          gs_lexicon_text(lexicon, *next == '<' ? question->from : question->to));
        else
            GS_PUSH(heap, *text, *next);
    }
    gs_put_string(heap, text, contexts[question->context].description);
}
