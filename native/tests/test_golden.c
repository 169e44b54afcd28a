/* Golden values from awkward records: saved and loaded, forged, starved of memory, and threaded. */
#include <stdio.h>
#include <string.h>

#include "base/heap.h"
#include "golden/golden.h"
#include "tests/allocator.h"
#include "tests/mutation.h"

enum { COLUMNS = 4, LONGEST_CELL = 400, FORGERIES = 12 };

static const char *const PIECES[][8] = {
    {"Ann Lee", "A?n L<b>ee", "A. Lee", "Ann Lee; Bo Chen", "Lee, Ann (ed)", "n/a", "Anm Lee",
     "4 Elm St"},
    {"29.8", "29.80", "30", "1.200", "7-7/8\"", "1e9999", "5.1E+12", "$1,5"},
    {"9:05 PM", "21:05", "03/04/2020", "4 March 2020", "99/12/31", "1h30", "2020-03-04T21:05+01:00",
     "Q1 2020"},
    {"a", "b", "c", "d", "e", "f", "g", ""}};

static long loaded_forgeries, refusals;

static gs_cells make_column(dice *luck, uint32_t count, const char *const *pieces) {
    int32_t *offsets = scratch((count + 1) * sizeof *offsets);
    char *bytes = scratch((size_t)count * LONGEST_CELL);
    for (uint32_t i = 0; i < count; i++) {
        gs_text text = text_of(pieces[roll(luck, 1 + roll(luck, 8))]);
        if (!roll(luck, count / 8 + 4))
            text =
                roll(luck, 3) ? mutated(luck, text, text_of(PIECES[2][6])) : awkward_text(luck, 80);
        size_t size = text.size < LONGEST_CELL ? text.size : LONGEST_CELL;
        memcpy(bytes + offsets[i], text.bytes, size);
        offsets[i + 1] = offsets[i] + (int32_t)size;
    }
    return (gs_cells){count, .offsets = offsets,
                      .bytes = copy_of((gs_text){bytes, (size_t)offsets[count]}).bytes};
}

static gs_clustered make_records(dice *luck, uint32_t count) {
    uint32_t *clusters = scratch(count * sizeof *clusters),
             cluster_count = 1 + roll(luck, count / 3);
    gs_cells *columns = scratch(COLUMNS * sizeof *columns);
    gs_cells *originals = scratch(COLUMNS * sizeof *originals);
    for (uint32_t i = 0; i < count; i++)
        clusters[i] = roll(luck, cluster_count);
    for (int column = 0; column < COLUMNS; column++)
        originals[column] = columns[column] = make_column(luck, count, PIECES[column % 3]);
    originals[0] = make_column(luck, count, PIECES[0]);
    /* Any cells will do for keys and overrides, and there are more records than clusters. */
    gs_typed *typed = scratch(COLUMNS * sizeof *typed);
    gs_cells *overrides = scratch(COLUMNS * sizeof *overrides);
    uint8_t *bytes = scratch(count), *bits = scratch(count);
    for (uint32_t i = 0; i < count; i++)
        bytes[i] = !roll(luck, 6), bits[i] = (uint8_t)roll(luck, 256);
    typed[roll(luck, COLUMNS)] = (gs_typed){make_column(luck, count, PIECES[3]), bytes};
    for (uint32_t column = roll(luck, COLUMNS); column < COLUMNS; column += 2)
        overrides[column] = originals[column], overrides[column].validity = bits;
    static const gs_preference ring[] = {{0, {"a", 1}, {"b", 1}},
                                         {0, {"b", 1}, {"c", 1}},
                                         {0, {"c", 1}, {"a", 1}},
                                         {1, {"d", 1}, {"a", 1}}};
    return (gs_clustered){count,
                          cluster_count,
                          clusters,
                          columns,
                          make_column(luck, count, PIECES[3]),
                          roll(luck, 2) ? originals : NULL,
                          roll(luck, 2) ? typed : NULL,
                          roll(luck, 2) ? overrides : NULL,
                          roll(luck, 5),
                          ring,
                          NULL};
}

static gs_plan make_plan(dice *luck) {
    static const gs_text names[] = {{"a", 1}, {"b", 1}, {"c", 1}, {"d", 1}},
                         markers[] = {{"N/A", 3}};
    static const uint32_t columns[] = {0, 1, 2, 3};
    gs_chain *chains = scratch(COLUMNS * sizeof *chains);
    uint32_t chain_count = COLUMNS - !roll(luck, 3), fact_count = roll(luck, 4);
    for (uint32_t i = 0; i < chain_count; i++) {
        gs_survivorship_rule *rules = scratch(2 * sizeof *rules);
        uint32_t tied = i + 1 == chain_count ? COLUMNS - i : 1, count = 1 + !roll(luck, 3);
        for (uint32_t r = 0; r < count; r++) {
            uint32_t kind = roll(luck, GS_ALL_DISTINCT + (r + 1 == count && tied == 1));
            rules[r] =
                (gs_survivorship_rule){roll(luck, 2) ? GS_TRUTH_DISCOVERY : kind,
                                       roll(luck, COLUMNS), .source_count = 2, .sources = names};
        }
        chains[i] = (gs_chain){tied, count, &columns[i], rules};
    }
    gs_fact *facts = scratch(fact_count * sizeof *facts);
    for (uint32_t i = 0; i < fact_count; i++)
        facts[i] = (gs_fact){roll(luck, GS_FACT_DECIMAL_POINT + 1),
                             roll(luck, COLUMNS),
                             roll(luck, COLUMNS),
                             PICK(luck, names),
                             PICK(luck, names),
                             0};
    return (gs_plan){COLUMNS, chain_count, roll(luck, 2), fact_count,
                     names,   chains,      markers,       facts};
}

/* All that was chosen, as bytes. Empty if memory ran out. */
static gs_text choose(const gs_plan *plan, const gs_golden *golden, const gs_clustered *records,
                      uint32_t versions, uint32_t threads) {
    size_t n = records->record_count + records->cluster_count,
           size = versions * COLUMNS * n * 6 * sizeof(float);
    char *all = scratch(size);
    gs_chosen *chosen = scratch(versions * COLUMNS * sizeof *chosen);
    for (uint32_t i = 0; i < versions * COLUMNS; i++) {
        uint32_t column = i % COLUMNS;
        float *at = (float *)all + i * n * 6;
        const gs_chain *chain = &plan->chains[column < plan->chain_count ? column : column - 1];
        bool keeps_all = chain->rules[chain->rule_count - 1].kind == GS_ALL_DISTINCT;
        chosen[i] = (gs_chosen){(uint32_t *)at,
                                keeps_all ? (uint32_t *)(at + n) : NULL,
                                at + 2 * n,
                                (uint8_t *)(at + 3 * n),
                                (uint8_t *)(at + 4 * n),
                                at + 5 * n};
    }
    if (gs_golden_choose(golden, records, versions, threads, chosen) == GS_NO_MEMORY)
        return text_of("");
    for (uint32_t column = 0; column < COLUMNS; column++)
        for (uint32_t c = 0; c < records->cluster_count; c++) {
            uint32_t winner = chosen[column].winners[c];
            REQUIRE(chosen[column].kept || winner == UINT32_MAX || records->clusters[winner] == c);
            REQUIRE(chosen[column].confidences[c] >= 0 && chosen[column].confidences[c] <= 1);
        }
    return (gs_text){all, size};
}

static gs_text save(const gs_golden *golden) {
    size_t size;
    REQUIRE(gs_golden_save(golden, NULL, 0, &size) == GS_OK);
    char *bytes = scratch(size);
    REQUIRE(gs_golden_save(golden, bytes, size, &size) == GS_OK);
    return (gs_text){bytes, size};
}

/* Fits and chooses. Empty if memory ran out. */
static gs_text run(const gs_plan *plan, const gs_clustered *records, uint32_t threads) {
    gs_golden *fitted;
    gs_text chosen = text_of("");
    if (!gs_golden_fit(plan, records, threads, NULL, &fitted))
        chosen = choose(plan, fitted, records, 1, threads);
    gs_golden_close(fitted);
    return chosen;
}

/* Two versions at once give what each gives alone. */
static void check_versions(const gs_plan *plan, const gs_golden *golden, const gs_clustered *one) {
    gs_cells changed[COLUMNS] = {one->columns[1], one->columns[1], one->columns[2],
                                 one->columns[3]};
    gs_clustered versions[] = {*one, *one};
    versions[1].columns = changed, versions[1].originals = one->columns;
    gs_text both = choose(plan, golden, versions, 2, 1);
    for (size_t i = 0, half = both.size / 2; i < 2; i++)
        REQUIRE(same_text(choose(plan, golden, &versions[i], 1, 1),
                          (gs_text){both.bytes + i * half, half}));
}

/* By version and column. */
static gs_chosen *room_for_winners(const gs_plan *plan, const gs_clustered *records) {
    gs_chosen *chosen = scratch(2 * COLUMNS * sizeof *chosen);
    for (uint32_t i = 0; i < 2 * COLUMNS; i++) {
        const gs_chain *chain = &plan->chains[GS_MIN(i % COLUMNS, plan->chain_count - 1)];
        chosen[i].winners = scratch(records->cluster_count * sizeof(uint32_t));
        if (chain->rules[chain->rule_count - 1].kind == GS_ALL_DISTINCT)
            chosen[i].kept = scratch(records->record_count * sizeof(uint32_t));
    }
    return chosen;
}

/* Whatever comparing does not choose is the same in both versions. */
static void check_comparing(dice *luck, const gs_plan *plan, const gs_golden *golden,
                            const gs_clustered *one) {
    gs_cells changed[COLUMNS];
    memcpy(changed, one->columns, sizeof changed);
    uint32_t new = roll(luck, COLUMNS);
    changed[new] = make_column(luck, one->record_count, PIECES[new % 3]);
    gs_clustered versions[] = {*one, *one};
    versions[1].columns = changed;
    versions[1].originals = one->originals ? one->originals : one->columns;
    gs_chosen *all = room_for_winners(plan, one), *some = room_for_winners(plan, one);
    REQUIRE(gs_golden_choose(golden, versions, 2, 1, all) == GS_OK);
    REQUIRE(gs_golden_compare(golden, versions, 2, some) == GS_OK);
    for (uint32_t now = 0, then = COLUMNS; now < COLUMNS; now++, then++)
        for (uint32_t c = 0; c < one->cluster_count; c++) {
            uint32_t none = all[now].kept ? 0 : GS_NONE;
            if (some[now].winners[c] == none && some[then].winners[c] == none)
                REQUIRE(all[now].winners[c] == all[then].winners[c]);
            else
                REQUIRE(some[now].winners[c] == all[now].winners[c] &&
                        some[then].winners[c] == all[then].winners[c]);
        }
}

static void check_saving(dice *luck, const gs_plan *plan, const gs_clustered *records) {
    gs_golden *fitted, *loaded;
    const char *cause;
    REQUIRE(gs_golden_fit(plan, records, 2, &(gs_stop){1}, &fitted) == GS_STOPPED);
    REQUIRE(gs_golden_fit(plan, records, 1, NULL, &fitted) == GS_OK);
    gs_text bytes = save(fitted);
    REQUIRE(gs_golden_load(plan, bytes, &loaded, &cause) == GS_OK);
    REQUIRE(same_text(save(loaded), bytes));
    REQUIRE(same_text(choose(plan, loaded, records, 1, 1), choose(plan, fitted, records, 1, 1)));
    check_versions(plan, fitted, records);
    check_comparing(luck, plan, fitted, records);
    double *doubts = scratch(records->cluster_count * sizeof *doubts);
    REQUIRE(gs_golden_doubts(loaded, records, (uint32_t[]){0, 1, 2}, 3, 2, doubts) == GS_OK);
    REQUIRE(*doubts >= 0 && *doubts < 1);
    gs_golden_close(loaded);
    gs_golden_close(fitted);
    for (int i = 0; i < FORGERIES; i++) {
        gs_text forged = i ? forged_checkpoint(luck, bytes) : random_bytes(luck, 20);
        gs_status status = gs_golden_load(plan, forged, &loaded, &cause);
        REQUIRE(status == GS_OK || (status == GS_BAD_INPUT && !loaded && *cause));
        if (loaded)
            choose(plan, loaded, records, 1, 1), loaded_forgeries++;
        gs_golden_close(loaded);
    }
}

/* The harness finds any block that a failure leaves behind. */
static void starve(dice *luck, const gs_plan *plan, const gs_clustered *records) {
    gs_text undisturbed = run(plan, records, 1);
    for (long granted = roll(luck, 40);; granted += 40) {
        refuse_after(granted, FROM_NOW);
        gs_text chosen = run(plan, records, 1);
        if (stop_refusing() == NOTHING_REFUSED) {
            REQUIRE(same_text(chosen, undisturbed));
            return;
        }
        REQUIRE(!chosen.size);
        refusals++;
    }
}

void test_round(uint64_t seed) {
    dice luck = {seed};
    gs_plan plan = make_plan(&luck);
    bool large = seed % 50 == 1; /* enough for several tasks */
    gs_clustered records = make_records(&luck, large ? 9000 : 4 + roll(&luck, 200));
    if (large)
        REQUIRE(same_text(run(&plan, &records, 3), run(&plan, &records, 1)));
    else if (seed % 5 == 0)
        starve(&luck, &plan, &records);
    else
        check_saving(&luck, &plan, &records);
    if (seed % 4 == 2) { /* no column follows itself */
        plan.facts = &(gs_fact){GS_FACT_MAY_FOLLOW, .column = 0, .other_column = 0};
        plan.fact_count = 1;
        check_saving(&luck, &plan, &records);
    }
}

void test_end(uint64_t rounds) {
    printf("golden: %ld forged profiles loaded and used, %ld allocations refused\n",
           loaded_forgeries, refusals);
    REQUIRE(rounds < 20 || (loaded_forgeries && refusals));
}
