/* Bad input at every entry point. Each call must succeed, or refuse in the way that it documents.
 */
#include <stdio.h>

#include "street/street.h"
#include "tests/mutation.h"
#include "tests/packed.h"
#include "tests/review.h"

enum { GROUPS = 6, TRIES = 24 };

typedef struct {
    const char *name;
    gs_status refusal;
    uint32_t taken, refused;
} tally;

static tally records = {"records", GS_BAD_INPUT, 0, 0}, rules = {"rules", GS_BAD_RULE, 0, 0},
             members = {"members", GS_BAD_INPUT, 0, 0},
             checkpoints = {"checkpoints", GS_BAD_CHECKPOINT, 0, 0},
             streets = {"streets", GS_OK, 0, 0};

static const gs_stop never = {0};

/* Real groups to mutate, and the column that they came from. */
typedef struct {
    dice luck;
    gs_column *column;
    gs_proposal groups[GROUPS];
    uint32_t count, verdict;
} target;

static bool taken(tally *kind, gs_status status) {
    REQUIRE(status == GS_OK || status == kind->refusal);
    ++*(status == GS_OK ? &kind->taken : &kind->refused);
    return status == GS_OK;
}

static bool propose(target *self, gs_text passing_over, gs_proposal *group) {
    gs_status status = roll(&self->luck, 3)
                           ? GS_NOTHING_LEFT
                           : gs_column_propose_style(self->column, passing_over, &never, group);
    if (status == GS_NOTHING_LEFT)
        status = gs_column_propose(self->column, passing_over, &never, group);
    REQUIRE(status == GS_OK || status == GS_NOTHING_LEFT);
    if (status == GS_OK)
        *group = kept(*group);
    return status == GS_OK;
}

static void approve_whole(target *self, gs_proposal group) {
    gs_choice all = {group.members, all_members(group.members), roll(&self->luck, 2)};
    REQUIRE(gs_column_approve(self->column, ++self->verdict, group.question, &all) == GS_OK);
}

/* What was let in may do its harm only later. */
static void carry_on(target *self) {
    gs_proposal group;
    for (int left = 2; left && propose(self, text_of(""), &group); left--)
        approve_whole(self, group);
    gs_text checkpoint;
    REQUIRE(gs_column_checkpoint(self->column, &checkpoint) == GS_OK);
    gs_status status = gs_column_restore(self->column, copy_of(checkpoint));
    REQUIRE(status == GS_OK || status == GS_BAD_CHECKPOINT);
    gs_rewritten rewritten;
    REQUIRE(gs_column_rewritten(self->column, &rewritten) == GS_OK);
    copy_of(rewritten.bytes);
    REQUIRE(gs_column_progress(self->column, &(gs_progress){0}) == GS_OK);
}

static gs_text spoilt(dice *luck, gs_text real, gs_text donor) {
    uint32_t way = roll(luck, 8);
    return way == 0 ? random_bytes(luck, 64) : way < 3 ? real : mutated(luck, real, donor);
}

static void fuzz_records(uint64_t seed) {
    review plan = plan_review(seed, 4, 1);
    target self = {.luck = plan.luck};
    dice *luck = &self.luck;
    bool any_bytes = !roll(luck, 3);
    for (uint32_t i = 0; i < plan.records.count; i++) {
        gs_text *value = &plan.records.values[i], old = *value;
        if (any_bytes)
            *value = roll(luck, 3) ? old : spoilt(luck, old, old);
        else
            *value = joined(roll(luck, 2) ? old : text_of(""), awkward_text(luck, 8));
        gs_status status = gs_mark_changes(old, *value, scratch(old.size), scratch(value->size));
        REQUIRE(status == GS_OK || status == GS_BAD_INPUT);
    }
    gs_records given = records_of(&plan.records);
    if (!roll(luck, 4)) {
        uint32_t *numbers = (uint32_t *)(roll(luck, 2) ? given.clusters : given.sizes);
        uint32_t number = roll(luck, 2) ? roll(luck, 30) : ~roll(luck, 30);
        numbers[roll(luck, given.count)] = number;
    }
    if (!roll(luck, 20))
        given = (gs_records){0};
    if (!roll(luck, 20))
        plan.options = (gs_options){(gs_strategy)(seed % 3), (gs_algorithm)(seed % 4), UINT32_MAX};
    if (taken(&records, gs_column_open(&given, plan.options, NULL, &self.column)))
        carry_on(&self);
    gs_column_close(self.column);
}

static const gs_proposal *any_group(target *self) {
    return &self->groups[roll(&self->luck, self->count)];
}

static void fuzz_rule(target *self) {
    const gs_proposal *group = any_group(self);
    gs_text rule = spoilt(&self->luck, group->question, any_group(self)->question);
    gs_rule_facts facts = {0};
    bool valid = taken(&rules, gs_rule_check(rule, &facts));
    REQUIRE(valid || (facts.fault && *facts.fault));
    gs_proposal found;
    REQUIRE(valid == taken(&rules, gs_column_match(self->column, rule, &never, &found)));
    REQUIRE(valid || *gs_column_cause(self->column));
    gs_choice all = {group->members, all_members(group->members), roll(&self->luck, 2)};
    if (taken(&rules, gs_column_spread(self->column, rule, &all, &found)) && !roll(&self->luck, 4))
        approve_whole(self, kept(found));
    if (!roll(&self->luck, 4))
        REQUIRE(gs_column_reject(self->column, rule, group->members) == GS_OK);
    if (!roll(&self->luck, 8))
        propose(self, rule, &found);
}

static void fuzz_members(target *self) {
    dice *luck = &self->luck;
    const gs_proposal *group = any_group(self);
    gs_choice choice = {.members = spoilt(luck, group->members, any_group(self)->members)};
    choice.bitmap = roll(luck, 2) ? all_members(group->members) : random_bytes(luck, 4);
    choice.reverse = roll(luck, 2);
    gs_text question = roll(luck, 2) ? group->question : any_group(self)->question;
    bool valid = taken(&members, gs_column_check(self->column, question, &choice, &(gs_check){0}));
    gs_status status = gs_column_spread(self->column, question, &choice, &(gs_proposal){0});
    REQUIRE(status == GS_OK || status == GS_BAD_RULE || status == GS_BAD_INPUT);
    status = roll(luck, 4) ? gs_column_approve(self->column, ++self->verdict, question, &choice)
                           : gs_column_reject(self->column, question, choice.members);
    REQUIRE(valid == taken(&members, status));
    taken(&members, gs_column_exclude(self->column, random_bytes(luck, 4), awkward_text(luck, 4)));
    taken(&members, gs_column_freeze(self->column, roll(luck, 2) ? roll(luck, 99) : UINT32_MAX));
}

static void fuzz_checkpoints(target *self) {
    gs_text real = {0};
    for (int i = 0; i < TRIES; i++) {
        if (!real.size) {
            propose(self, text_of(""), &(gs_proposal){0});
            REQUIRE(gs_column_checkpoint(self->column, &real) == GS_OK);
            real = copy_of(real);
        }
        gs_text given =
            i % 8 ? forged_checkpoint(&self->luck, real) : random_bytes(&self->luck, 24);
        if (taken(&checkpoints, gs_column_restore(self->column, given)) || !i) {
            carry_on(self);
            REQUIRE(gs_column_reset(self->column) == GS_OK);
            real.size = 0;
        }
    }
}

static void fuzz_column(uint64_t seed) {
    review begun = plan_review(seed, 6, 1);
    run_review(&begun, seed % 5);
    target self = {.luck = begun.luck, .column = begun.column, .verdict = begun.log_size};
    gs_text seen = text_of("");
    while (self.count < GROUPS && propose(&self, seen, &self.groups[self.count]))
        seen = joined(joined(seen, self.groups[self.count++].question), text_of("\n"));
    for (int i = 0; self.count && i < TRIES; i++)
        fuzz_rule(&self);
    for (int i = 0; self.count && i < TRIES; i++) {
        fuzz_members(&self);
        if (i % 8 == 7) {
            carry_on(&self);
            REQUIRE(gs_column_reset(self.column) == GS_OK);
        }
    }
    fuzz_checkpoints(&self);
    close_review(&begun);
}

/* Its values come from Arrow, so they are UTF-8, but may be any words. */
static void fuzz_street(dice *luck) {
    static const char *const words[] = {
        "12", "9th",    "1/2",    "12-14",   "4B",    "St",    "St.",   "Street", "AVE",
        "N",  "N.",     "S.W.",   "West",    "Saint", "Marks", "Suite", "Apt",    "#",
        "#4", "PO",     "Box",    "Highway", "Route", "Floor", "First", "and",    "&",
        "Dr", "O'Neil", "Straße", ",",       "-",     "10001"};
    gs_text value = text_of(roll(luck, 2) ? "7 " : "");
    for (uint32_t left = roll(luck, 9); left; left--) {
        value = joined(value, roll(luck, 8) ? text_of(PICK(luck, words)) : awkward_text(luck, 3));
        value = joined(value, text_of(left > 1 && roll(luck, 6) ? " " : ""));
    }
    gs_cells cell = {
        .count = 1, .offsets = (int32_t[]){0, (int32_t)value.size}, .bytes = value.bytes};
    for (gs_street_question question = 0; question <= GS_STREET_ROLES; question++) {
        gs_street_answers answers;
        REQUIRE(gs_ask_streets(&cell, question, &answers) == GS_OK);
        REQUIRE((size_t)answers.offsets[1] == copy_of(answers.bytes).size);
        ++*(answers.bytes.size ? &streets.taken : &streets.refused);
        gs_street_answers_release(&answers);
    }
}

void test_round(uint64_t seed) {
    dice luck = {seed};
    for (int i = 0; i < TRIES; i++)
        fuzz_street(&luck);
    fuzz_records(seed);
    fuzz_column(seed);
}

void test_end(uint64_t rounds) {
    const tally *kinds[] = {&records, &rules, &members, &checkpoints, &streets};
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        printf("fuzz: %s taken %u times, refused %u\n", kinds[i]->name, kinds[i]->taken,
               kinds[i]->refused);
        REQUIRE(rounds < 30 || (kinds[i]->taken && kinds[i]->refused));
    }
}
