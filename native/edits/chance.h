/* The chance of a yes: a guess for each sort of question, which verdicts on that sort then move. */
#ifndef GS_EDITS_CHANCE_H
#define GS_EDITS_CHANCE_H

#include "edits/knowledge.h"

typedef struct {
    struct {
        uint32_t asked, approved;
    } sorts[GS_KIND_COUNT][GS_EXACT + 1][GS_WORD_SORTS];
    uint32_t counted;
} gs_record_of_answers;

/* Adds those that have come since the last call. */
void gs_count_answers(const gs_knowledge *knowledge, gs_record_of_answers *record);

/* It never falls as `clusters`, the number in which the question has members, grows. */
double gs_chance_of(const gs_record_of_answers *record, const gs_edit *question, uint8_t words,
                    uint32_t clusters);

/* The chance that a change keeps its value's meaning, by the edits that it comes to. */
double gs_chance_of_change(gs_knowledge *knowledge, const gs_record_of_answers *record,
                           const gs_change *change);

#endif
