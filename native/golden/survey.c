/* What a column's values are like, each taken by itself: notation, words, letters and shapes. */
#include "golden/decision.h"
#include "golden/fit.h"
#include "golden/tuning.h"

static uint32_t trait_of_order(gs_date_order shows) {
    return shows == GS_DAY_FIRST ? GS_SHOWS_DAY_FIRST : shows ? GS_SHOWS_MONTH_FIRST : 0;
}

static uint32_t trait_of_mark(gs_decimal_mark shows) {
    return shows == GS_DECIMAL_COMMA ? GS_SHOWS_COMMA : shows ? GS_SHOWS_POINT : 0;
}

/* A rule reads every record, so one that shows the notation is enough. */
static uint32_t shown_to_rule(const gs_fitting *f, const gs_survivorship_rule *rule) {
    uint32_t traits = 0, by_short_years = 0;
    for (uint32_t record = 0; record < f->records->record_count; record++) {
        gs_text text = gs_filled_cell(f->golden->plan, &f->records->columns[f->column], record);
        gs_moment moment;
        gs_number number;
        if (gs_reads_numbers(rule)) {
            if (gs_read_number(text, GS_EITHER_MARK, &number) && gs_is_bare_amount(&number))
                traits |= trait_of_mark(number.shows);
        } else if (gs_read_date(text, GS_EITHER_ORDER, &moment)) {
            *(moment.only_digits ? &by_short_years : &traits) |= trait_of_order(moment.shows);
        } else if (gs_starts_with_short_year(text)) {
            traits |= GS_SHOWS_YEAR_FIRST;
        }
    }
    return traits & GS_SHOWS_YEAR_FIRST ? traits : traits | by_short_years;
}

static uint32_t shown_in_sample(const gs_fitting *f, gs_membership sample) {
    uint32_t traits = 0;
    gs_text last = {0};
    for (uint32_t i = 0; i < sample.starts[sample.count]; i++) {
        gs_fetch_ahead(f, sample, i, i + 1);
        gs_text text =
            gs_filled_cell(f->golden->plan, &f->records->columns[f->column], sample.records[i]);
        gs_quantity q;
        if (!gs_text_equal(text, last) && gs_read_quantity(last = text, (gs_notation){0}, &q))
            traits |= q.kind == GS_AMOUNT   ? trait_of_mark(q.number.shows)
                      : q.kind == GS_MOMENT ? trait_of_order(q.moment.shows)
                                            : 0;
    }
    return traits;
}

void gs_find_notation(const gs_fitting *f, gs_membership sample) {
    const gs_plan *plan = f->golden->plan;
    gs_column_habits *habits = gs_habits_of(f);
    bool dates = false, numbers = false;
    for (uint32_t c = 0; c < plan->chain_count; c++)
        for (uint32_t r = 0; r < plan->chains[c].rule_count; r++) {
            const gs_survivorship_rule *rule = &plan->chains[c].rules[r];
            bool *done = gs_reads_dates(rule) ? &dates : gs_reads_numbers(rule) ? &numbers : NULL;
            if (done && !*done && rule->column == f->column)
                habits->traits |= shown_to_rule(f, rule), *done = true;
        }
    if (habits->discovers && !dates && !numbers)
        habits->traits |= shown_in_sample(f, sample);
}

/* By distinct spellings, so that a placeholder counts once however often it stands. */
static void find_kinds(gs_column_habits *habits, const gs_spellings *all) {
    uint64_t real = 0, words = 0, digits = 0, amounts = 0, moments = 0, cased = 0, mixed = 0;
    uint64_t padded = 0, of_width[LONGEST_CODE + 1] = {0}, of_one_width = 0;
    for (uint32_t id = 0; id < all->spellings.count; id++) {
        const gs_spelling *s = all->spellings.items[id];
        const gs_number *n = &s->quantity->number;
        words += s->letters > 0;
        if (s->placeholder)
            continue;
        real++, digits += s->digits > 0, moments += s->quantity->kind == GS_MOMENT;
        cased += s->casing != GS_UNCASED, mixed += s->casing == GS_CAPITALIZED;
        if (s->quantity->kind != GS_AMOUNT)
            continue;
        amounts++, padded += n->padded;
        if (s->digits == s->text.size && s->digits >= SHORTEST_CODE && s->digits <= LONGEST_CODE) {
            of_width[s->digits]++;
            of_one_width = GS_MAX(of_one_width, of_width[s->digits]);
        }
    }
    gs_set_trait(habits, GS_OF_WORDS, 3 * words >= all->spellings.count);
    gs_set_trait(habits, GS_OF_DIGITS, real && 4 * digits >= 3 * real);
    gs_set_trait(habits, GS_OF_AMOUNTS, real && 4 * amounts >= 3 * real);
    gs_set_trait(habits, GS_OF_MOMENTS, real && 4 * moments >= 3 * real);
    gs_set_trait(habits, GS_OF_MIXED_CASE, cased && 2 * mixed >= cased);
    /* Postcodes and account numbers have one width, or zeros in front. */
    gs_set_trait(habits, GS_OF_CODES,
                 amounts && (5 * of_one_width >= 4 * amounts || 20 * padded >= amounts));
}

/* Values such as `Opted in`, if a few of them fill most of the column. */
static void keep_categories(const gs_fitting *f, const gs_counts *commonest) {
    gs_column_habits *habits = gs_habits_of(f);
    uint32_t least = GS_MAX(2, habits->clusters / CATEGORY_ONE_IN), covered = 0;
    GS_EACH(gs_count, count, commonest->counts) {
        covered += count->clusters >= least ? count->clusters : 0;
    }
    gs_set_trait(habits, GS_OF_CATEGORIES, covered && 2 * (uint64_t)covered >= habits->clusters);
    if (habits->traits & GS_OF_CATEGORIES)
        habits->counts[GS_KNOWN_CATEGORIES] =
            gs_commonest(f->kept, commonest, least, MOST_OTHER_TEXTS);
}

/* Letters are counted once for each word, so that common words do not drown the rest. Words that
 * one cluster alone has count as one, so that nothing is kept that only that cluster shows. */
static void keep_letters(const gs_fitting *f, const gs_counter *words) {
    gs_counter letters = {0};
    for (int shared = 0; shared < 2; shared++)
        for (uint32_t id = 0; id < words->all.counts.count; id++)
            if ((words->all.counts.items[id].clusters > 1) == shared)
                gs_count_letters(f->scratch, &letters, gs_pool_text(&words->all.texts, id),
                                 shared ? GS_NONE - 1 - id : words->last_clusters.items[id]);
    gs_habits_of(f)->counts[GS_KNOWN_LETTERS] =
        gs_commonest(f->kept, &letters.all, 2, MOST_LETTER_RUNS);
}

void gs_survey_column(const gs_fitting *f, gs_membership sample) {
    gs_column_habits *habits = gs_habits_of(f);
    gs_cluster_view *cluster = f->cluster;
    gs_counter words = {0}, shapes = {0}, commonest = {0};
    uint32_t filled = 0;
    for (uint32_t c = 0; c < sample.count; c++) {
        gs_dispute *d = gs_visit(f, sample, c);
        gs_pool_forms(cluster, d);
        GS_EACH(gs_form, form, d->forms) {
            if (form->spelling->placeholder)
                continue;
            gs_reading reading = gs_words_of(d->spellings, form->spelling);
            for (uint32_t i = 0; i < GS_MIN(reading.count, GS_LONGEST_CORE); i++)
                gs_counter_note(f->scratch, &words, gs_word_text(d->spellings, &reading.words[i]),
                                c);
            gs_counter_note(f->scratch, &shapes, form->spelling->shape, c);
        }
        if (d->filled && !d->is_void)
            gs_counter_note(f->scratch, &commonest, d->values.items->spelling->plain, c), filled++;
    }
    habits->clusters = filled;
    GS_EACH(gs_count, count, words.all.counts) {
        habits->words += count->clusters;
    }
    find_kinds(habits, cluster->disputes[f->column].spellings);
    if (!habits->discovers)
        return;
    keep_categories(f, &commonest.all);
    keep_letters(f, &words);
    habits->counts[GS_KNOWN_WORDS] = gs_commonest(f->kept, &words.all, 2, MOST_WORDS);
    habits->counts[GS_KNOWN_SHAPES] = gs_commonest(f->kept, &shapes.all, 2, MOST_OTHER_TEXTS);
}
