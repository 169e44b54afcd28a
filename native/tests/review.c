#include "tests/review.h"

#include <math.h>

#include "tests/packed.h"
#include "types/type.h"

/* Leaves the function if memory has run out. Any other failure fails the test. */
#define CALL(self, call)                                                                           \
    do {                                                                                           \
        gs_status outcome = (self)->out_of_memory ? GS_NO_MEMORY : (call);                         \
        if (((self)->out_of_memory = outcome == GS_NO_MEMORY))                                     \
            return;                                                                                \
        if (outcome != GS_OK)                                                                      \
            fail(__FILE__, __LINE__, #call);                                                       \
    } while (0)

static const gs_stop never = {0};

review plan_review(uint64_t seed, uint32_t cluster_count, uint32_t threads) {
    review planned = {.luck = {seed}, .skipped = text_of("")};
    planned.options = (gs_options){(gs_strategy)(seed % 2), (gs_algorithm)(seed % 3), threads};
    planned.typist = seed % 5 == 4 ? &street_typist : NULL;
    planned.records = make_sample(&planned.luck, cluster_count);
    return planned;
}

void close_review(review *self) {
    gs_column_close(self->column);
    gs_column_close(self->spare);
    self->column = self->spare = NULL;
}

gs_proposal kept(gs_proposal proposal) {
    proposal.question = copy_of(proposal.question);
    proposal.members = copy_of(proposal.members);
    return proposal;
}

static void digest(review *self, gs_text text) {
    for (size_t i = 0; i < text.size; i++)
        self->digest = (self->digest ^ (uint8_t)text.bytes[i]) * 0x100000001B3u;
}

/* The model: a record's original, passed through the approvals in order. */
static gs_text value_of(const review *self, uint32_t record) {
    gs_text value = self->records.values[record];
    for (const report *told = self->log; told < self->log + self->log_size; told++) {
        const gs_choice *choice = &told->choice;
        for (uint32_t i = 0; told->kind == APPROVAL && i < member_count(choice->members); i++) {
            member one = member_at(choice->members, i);
            if (one.cluster == self->records.clusters[record] && has_member(choice->bitmap, i) &&
                same_text(value, choice->reverse ? one.after : one.before)) {
                value = choice->reverse ? one.before : one.after;
                break;
            }
        }
    }
    return value;
}

static void compare_with_model(review *self) {
    gs_rewritten rewritten;
    CALL(self, gs_column_rewritten(self->column, &rewritten));
    gs_text *values = scratch(rewritten.value_count * sizeof *values);
    for (size_t i = 0, at = 0; i < rewritten.value_count; at += rewritten.sizes[i++])
        values[i] = (gs_text){rewritten.bytes.bytes + at, rewritten.sizes[i]};
    uint32_t listed = 0;
    for (uint32_t record = 0; record < self->records.count; record++) {
        gs_text expected = value_of(self, record);
        if (same_text(expected, self->records.values[record]))
            continue;
        REQUIRE(listed < rewritten.count && rewritten.records[listed] == record);
        REQUIRE(same_text(values[rewritten.values[listed++]], expected));
    }
    REQUIRE(listed == rewritten.count);
    gs_progress progress;
    CALL(self, gs_column_progress(self->column, &progress));
    REQUIRE(progress.cells_changed == listed);
}

static gs_status tell(gs_column *column, const report *told, uint32_t verdict) {
    gs_text members = told->choice.members;
    switch (told->kind) {
    case APPROVAL:
        return gs_column_approve(column, verdict, told->question, &told->choice);
    case REJECTION:
        return gs_column_reject(column, told->question, members);
    case EXCLUSION:
        return gs_column_exclude(column, member_at(members, told->member).before,
                                 member_at(members, told->member).after);
    case FREEZE:
        return gs_column_freeze(column, member_at(members, told->member).cluster);
    default:
        return GS_OK;
    }
}

static void append(review *self, report told) {
    self->log[self->log_size++] = told;
    CALL(self, tell(self->column, &told, self->log_size));
}

static void open_column(review *self, gs_column **column) {
    gs_records records = records_of(&self->records);
    CALL(self, gs_column_open(&records, self->options, NULL, column));
    if (self->typist)
        gs_column_note_type(*column, self->typist);
}

static void replay(review *self, gs_column *column) {
    for (uint32_t i = 0; i < self->log_size; i++)
        CALL(self, tell(column, &self->log[i], i + 1));
}

static void approve(review *self, gs_text question, gs_choice *choice) {
    gs_check check;
    CALL(self, gs_column_check(self->column, question, choice, &check));
    choice->bitmap = copy_of(check.bitmap);
    append(self, (report){APPROVAL, question, *choice, 0});
    self->approvals++;
    self->by_type += gs_is_type_rule(question);
}

static void approve_as_house_style(review *self, gs_text question, const gs_choice *applied) {
    gs_proposal wider;
    gs_status status = gs_column_spread(self->column, question, applied, &wider);
    if (status == GS_BAD_RULE)
        return;
    CALL(self, status);
    wider = kept(wider);
    digest(self, wider.members);
    approve(self, wider.question, &(gs_choice){wider.members, all_members(wider.members), false});
    self->house_styles++;
}

static void undo(review *self) {
    uint32_t target = roll(&self->luck, self->log_size);
    self->log[target].kind = UNDONE;
    for (report *later = self->log + target; later < self->log + self->log_size; later++)
        for (uint32_t i = 0; later->kind == APPROVAL && i < member_count(later->choice.members);
             i++)
            if (member_needs(later->choice.members, i, target + 1))
                drop_member(later->choice.bitmap, i);
    CALL(self, gs_column_reset(self->column));
    replay(self, self->column);
    self->undos++;
}

/* The review goes on in a new column, which must ask what the old one has just asked. */
static void move_by_checkpoint(review *self, const gs_proposal *asked) {
    gs_text checkpoint;
    CALL(self, gs_column_checkpoint(self->column, &checkpoint));
    open_column(self, &self->spare);
    replay(self, self->spare);
    CALL(self, gs_column_restore(self->spare, copy_of(checkpoint)));
    gs_proposal again;
    CALL(self, gs_column_propose(self->spare, self->skipped, &never, &again));
    REQUIRE(same_text(again.question, asked->question));
    REQUIRE(same_text(again.members, asked->members));
    gs_column_close(self->column);
    self->column = self->spare;
    self->spare = NULL;
    self->restores++;
}

/* As a rule book and a preview would use it. */
static void use_as_rule(review *self, const gs_proposal *asked) {
    CALL(self, gs_rule_check(asked->question, &(gs_rule_facts){0}));
    gs_proposal matched;
    CALL(self, gs_column_match(self->column, asked->question, &never, &matched));
    digest(self, matched.members);
    member first = member_at(asked->members, 0);
    CALL(self, gs_mark_changes(copy_of(first.before), copy_of(first.after),
                               scratch(first.before.size), scratch(first.after.size)));
}

static void answer(review *self, const gs_proposal *asked) {
    gs_choice choice = {asked->members, all_members(asked->members), !roll(&self->luck, 4)};
    uint32_t one = roll(&self->luck, member_count(asked->members));
    switch (roll(&self->luck, 10)) {
    case 0:
        append(self, (report){REJECTION, asked->question, choice, 0});
        break;
    case 1:
        self->skipped = joined(joined(self->skipped, asked->question), text_of("\n"));
        break;
    case 2:
        append(self, (report){FREEZE, asked->question, choice, one});
        break;
    case 3:
        drop_member(choice.bitmap, one);
        append(self, (report){EXCLUSION, asked->question, choice, one});
        approve(self, asked->question, &choice);
        break;
    case 4:
    case 5:
        approve(self, asked->question, &choice);
        approve_as_house_style(self, asked->question, &choice);
        break;
    default:
        approve(self, asked->question, &choice);
    }
}

void run_review(review *self, uint32_t steps) {
    REQUIRE(steps <= MOST_STEPS);
    open_column(self, &self->column);
    for (uint32_t step = 0; step < steps && !self->out_of_memory; step++) {
        gs_proposal asked;
        bool on_column = step % 4 == 3;
        gs_status status = (on_column ? gs_column_propose_style : gs_column_propose)(
            self->column, self->skipped, &never, &asked);
        if (status == GS_NOTHING_LEFT && on_column)
            continue;
        if (status == GS_NOTHING_LEFT)
            break;
        CALL(self, status);
        asked = kept(asked);
        REQUIRE(member_count(asked.members) && asked.question.size && isfinite(asked.gain));
        digest(self, asked.question);
        digest(self, asked.members);
        use_as_rule(self, &asked);
        if (step % 8 == 1)
            move_by_checkpoint(self, &asked);
        answer(self, &asked);
        if (step % 7 == 2 && self->log_size) {
            compare_with_model(self);
            undo(self);
        }
    }
    compare_with_model(self);
}
