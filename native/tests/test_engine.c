/* The engine on a seeded review's rules: in any parts, with a spoilt model, and short of memory. */
#include <stdio.h>
#include <string.h>

#include "engine/engine.h"
#include "tests/allocator.h"
#include "tests/mutation.h"
#include "tests/review.h"
#include "types/disputes.h"

enum { CLUSTERS = 10, STEPS = 10, TRIES = 12, ROUNDS_TO_A_STARVING = 20 };

typedef struct {
    dice luck;
    gs_text saved; /* the profile */
    gs_recipe recipe;
    gs_cells ids, values;
    gs_halt halt;
    const gs_typist *typist;
} errand;

static uint32_t changed, profiles_taken, profiles_refused, rules_refused, starved;

/* Some are null, and the first lies off the start of the buffers, as in a slice. */
static gs_cells cells_of(const gs_text *texts, uint32_t count, dice *luck) {
    uint32_t first = roll(luck, 9);
    int32_t *offsets = scratch((first + count + 1) * sizeof *offsets);
    uint8_t *validity = scratch((first + count + 7) / 8);
    gs_text bytes = text_of("");
    for (uint32_t at = first; at < first + count; at++) {
        bytes = joined(bytes, texts[at - first]);
        offsets[at + 1] = (int32_t)bytes.size;
        validity[at / 8] |= (uint8_t)((roll(luck, 20) > 0) << at % 8);
    }
    return (gs_cells){count, first, validity, offsets, bytes.bytes, NULL};
}

static errand plan_errand(uint64_t seed) {
    review done = plan_review(seed, CLUSTERS, 1);
    run_review(&done, STEPS);
    errand self = {
        .luck = done.luck, .recipe.strategy = done.options.strategy, .typist = done.typist};
    REQUIRE(gs_column_profile(done.column, &self.saved) == GS_OK);
    self.saved = copy_of(self.saved);
    close_review(&done);
    gs_rule *rules = scratch(done.log_size * sizeof *rules);
    for (const report *told = done.log; told < done.log + done.log_size; told++) {
        gs_action approval = told->choice.reverse ? GS_REVERSE : GS_APPROVE;
        if (told->kind == APPROVAL || told->kind == REJECTION)
            rules[self.recipe.rule_count++] =
                (gs_rule){told->question, told->kind == APPROVAL ? approval : GS_REJECT};
    }
    self.recipe.rules = rules;
    self.recipe.exclusions = done.records.values;
    self.recipe.exclusion_count = done.records.count > 1;
    gs_text *ids = scratch(done.records.count * sizeof *ids);
    for (uint32_t i = 0; i < done.records.count; i++)
        ids[i] = (gs_text){(const char *)&done.records.clusters[i], sizeof(uint32_t)};
    self.ids = cells_of(ids, done.records.count, &self.luck);
    self.values = cells_of(done.records.values, done.records.count, &self.luck);
    self.halt = (gs_halt){0, roll(&self.luck, STEPS)};
    return self;
}

/* The changed records, each with its value and its path. */
static gs_text outcome_of(const gs_standardized *out) {
    gs_text all = copy_of((gs_text){(const char *)&out->words, sizeof out->words});
    for (uint32_t i = 0; i < out->changed; i++) {
        const int32_t *ends = &out->offsets[out->records[i]];
        const uint32_t *path = &out->steps[out->paths[i]];
        REQUIRE(path[0] > 0 && out->paths[i] + path[0] < out->step_count);
        all = joined(all, (gs_text){(const char *)&out->records[i], sizeof(uint32_t)});
        all = joined(all, (gs_text){out->bytes.bytes + ends[0], (size_t)(ends[1] - ends[0])});
        all = joined(all, (gs_text){(const char *)path, (1 + path[0]) * sizeof *path});
    }
    changed += out->changed;
    return all;
}

static void list_disputed(const gs_cells *values, const gs_grouping *grouping) {
    size_t room = values->count * sizeof(uint32_t);
    uint32_t *listed = scratch(room), *places = scratch(room);
    uint32_t *firsts = scratch(grouping->count * sizeof *firsts);
    uint32_t count = gs_list_disputed(values, grouping->clusters, firsts, listed, places);
    for (uint32_t record = 0; record < values->count; record++)
        REQUIRE(places[record] == count || listed[places[record]] == record);
}

static gs_status apply(errand self, uint32_t threads, uint32_t part_size, gs_text *outcome) {
    size_t room = (self.ids.count + 1) * sizeof(uint32_t);
    gs_grouping grouping = {0, scratch(room), scratch(room), scratch(room)};
    gs_profile *profile = NULL;
    gs_standardized out = {0};
    gs_status status = gs_group_records(&self.ids, &grouping);
    if (status == GS_OK)
        status = gs_profile_load(self.saved, &profile);
    self.recipe.profile = profile;
    gs_batch batch = {&self.values, &grouping, &self.halt,           1,
                      threads,      part_size, .typist = self.typist};
    if (status == GS_OK)
        status = gs_standardize(&self.recipe, &batch, NULL, &out);
    if (status == GS_OK) {
        list_disputed(&self.values, &grouping);
        uint64_t *sums = scratch(grouping.count * sizeof *sums);
        gs_digest_records((gs_cells[]){self.ids, self.values}, 2, grouping.clusters, sums);
        REQUIRE(gs_find_digests(sums, grouping.count, sums, 1, grouping.records) > 0);
        *outcome = outcome_of(&out);
    }
    gs_standardized_release(&out);
    gs_profile_close(profile);
    return status;
}

static void spoil(errand self) {
    for (int i = 0; i < TRIES; i++) {
        errand spoilt = self;
        spoilt.saved =
            i ? mutated(&self.luck, self.saved, self.saved) : random_bytes(&self.luck, 32);
        gs_status status = apply(spoilt, 1, 16, &(gs_text){0});
        REQUIRE(status == GS_OK || status == GS_BAD_INPUT);
        ++*(status == GS_OK ? &profiles_taken : &profiles_refused);
    }
    if (!self.recipe.rule_count)
        return;
    gs_rule *rule = (gs_rule *)&self.recipe.rules[roll(&self.luck, self.recipe.rule_count)];
    rule->question = mutated(&self.luck, rule->question, self.recipe.rules->question);
    gs_status status = apply(self, 2, 16, &(gs_text){0});
    REQUIRE(status == gs_rule_check(rule->question, &(gs_rule_facts){0}));
    rules_refused += status == GS_BAD_RULE;
}

static void starve(errand self, gs_text undisturbed) {
    for (long granted = 0;; granted += 1 + roll(&self.luck, 8)) {
        gs_text outcome;
        refuse_after(granted, FROM_NOW);
        gs_status status = apply(self, 2, 16, &outcome);
        refusal refused = stop_refusing();
        REQUIRE(status == (refused == MEMORY_REFUSED ? GS_NO_MEMORY : GS_OK));
        REQUIRE(status != GS_OK || same_text(outcome, undisturbed));
        if (refused == NOTHING_REFUSED)
            return;
        starved++;
    }
}

void test_round(uint64_t seed) {
    errand self = plan_errand(seed);
    gs_text whole, in_parts;
    REQUIRE(apply(self, 1, UINT32_MAX, &whole) == GS_OK);
    REQUIRE(apply(self, 3, 1 + roll(&self.luck, 12), &in_parts) == GS_OK);
    REQUIRE(same_text(whole, in_parts));
    if (seed % ROUNDS_TO_A_STARVING == 0)
        starve(self, whole);
    spoil(self);
}

void test_end(uint64_t rounds) {
    printf(
        "engine: %u cells changed; spoilt profiles taken %u times, refused %u; rules refused %u; "
        "allocations refused %u\n",
        changed, profiles_taken, profiles_refused, rules_refused, starved);
    REQUIRE(rounds < 40 ||
            (changed && profiles_taken && profiles_refused && rules_refused && starved));
}
