/* What a column shows to be no value, and the widths at which its values were cut off. */
#include "golden/fit.h"
#include "golden/tuning.h"
#include "words/breaks.h"
#include "words/lossy.h"

/* The details of a value's count. */
enum {
    RECORDS,
    IN_COMPANY, /* clusters in which another record has a value */
    OPPOSED,    /* those in which that is another value */
    AGREEMENT,  /* summed over the first: the percentage of the others that agree with it */
};

typedef struct {
    const gs_fitting *fitting;
    uint32_t cluster;
    gs_counter values, seen, cut; /* by plain form; placeholders; values that stop in a word */
} tally;

/* `999999`, and the days from which computers count. */
static bool is_default_value(const gs_spelling *s) {
    const gs_moment *m = &s->quantity->moment;
    if (s->quantity->kind == GS_MOMENT)
        return m->year == 1 || m->year == 9999 || m->year == 1899 ||
               ((m->year == 1900 || m->year == 1970) && m->month == 1 && m->day == 1);
    return s->digits && gs_placeholder_by_name(s->text);
}

/* `pending` among postcodes, but not `Third Floor`, whose words other values have. */
static bool is_out_of_place(const gs_spellings *all, const gs_spelling *s, uint64_t clusters) {
    const gs_column_habits *habits = all->habits;
    const gs_word *core = gs_core_of(all, s);
    for (uint32_t i = 0; !s->digits && s->core_count > 1 && i < s->core_count; i++)
        if (gs_clusters_with(&habits->counts[GS_KNOWN_WORDS], gs_word_text(all, &core[i])) >
            COMMON_WORD_TIMES * clusters)
            return false;
    if (habits->traits & GS_OF_MOMENTS && s->quantity->kind == GS_NO_QUANTITY)
        return s->letters > 2 * s->digits;
    return is_default_value(s) || (habits->traits & GS_OF_DIGITS && !s->digits && s->letters > 3);
}

static void note_value(tally *t, gs_dispute *d, uint32_t value) {
    const gs_value *values = d->values.items;
    gs_spelling *s = values[value].spelling;
    /* Two addresses at one domain look alike too, and so do two telephone numbers. */
    bool is_prose = s->letters > 2 * s->digits && memchr(s->text.bytes, ' ', s->text.size);
    uint32_t alike = 0;
    for (uint32_t v = 0; v < gs_compared(d); v++)
        if ((gs_are_related(d, value, v) && gs_kinship_of(d, value, v)->slips < 2) ||
            (is_prose && gs_likeness(d->spellings, s, values[v].spelling) >= ALIKE_PROSE))
            alike += values[v].records;
    gs_count *count = gs_counter_note(t->fitting->scratch, &t->values, s->text, t->cluster);
    count->details[RECORDS] += values[value].records;
    if (d->filled > 1) {
        count->details[IN_COMPANY]++, count->details[OPPOSED] += d->values.count > 1;
        count->details[AGREEMENT] += (uint32_t)(UINT64_C(100) * (alike - 1) / (d->filled - 1));
    }
}

/* A letter more may be a slip, and a digit more another number. */
static void note_cut(tally *t, gs_text start, gs_text whole) {
    size_t at = start.size + 1 < whole.size ? gs_goes_on_at(start, whole) : 0, last = at;
    while (last && (whole.bytes[--last] & 0xC0) == 0x80)
        continue;
    gs_class ends = at ? gs_class_of(gs_decode(whole, &last)) : GS_SPACE;
    if (gs_is_letter(ends) && gs_word_goes_on(ends, gs_class_of(gs_decode(whole, &at))))
        gs_counter_note(t->fitting->scratch, &t->cut, start, t->cluster);
}

static void find_widths(const tally *t) {
    uint32_t at[UINT8_MAX + 3] = {0};
    for (uint32_t id = 0; id < t->cut.all.counts.count; id++)
        at[GS_MIN(gs_width_of(gs_pool_text(&t->cut.all.texts, id)), UINT8_MAX + 2)]++;
    for (uint32_t w = NARROWEST_FIELD; w < UINT8_MAX; w++)
        if (at[w] >= (w < WIDE_FIELD ? HABIT_CLUSTERS : 2) &&
            at[w] > CUT_TIMES * (at[w - 2] + at[w - 1] + at[w + 1] + at[w + 2]))
            gs_count_at(t->fitting->kept, &gs_habits_of(t->fitting)->counts[GS_KNOWN_WIDTHS],
                        (gs_text){&(char){(char)w}, 1})
                ->clusters = at[w];
}

/* The fewest clusters that set a value clear of all that are rarer. Real values, such as employers,
 * thin out from the rare to the common with no such gap. */
static uint32_t beyond_the_tail(const gs_counts *values) {
    uint32_t beyond = CLEAR_TIMES;
    for (uint32_t before = 0; before < beyond;) {
        before = beyond;
        GS_EACH(const gs_count, count, values->counts) {
            if (count->clusters < before)
                beyond = GS_MAX(beyond, CLEAR_TIMES * count->clusters);
        }
    }
    return beyond;
}

/* A filler is out of place and mostly opposed. Or it is in many clusters, where other values are in
 * one, and a cluster's other records seldom agree with it. */
static void find_placeholders(tally *t, gs_spellings *all) {
    const gs_fitting *f = t->fitting;
    const gs_counts *values = &t->values.all;
    double records = 0, unique = 0, repeated = 0;
    GS_EACH(gs_count, count, values->counts) {
        records += count->details[RECORDS], repeated += count->clusters > 1;
        unique += count->clusters == 1 ? count->details[RECORDS] : 0;
    }
    /* More than chance would give any of them, at the rate at which values repeat. */
    uint32_t many = 1;
    for (double expected = values->counts.count; expected > 0.05 && many < UINT16_MAX; many++)
        expected *= (repeated - 0.5) / values->counts.count;
    many = GS_MAX(many, GS_MIN(gs_habits_of(f)->clusters / 100, MANY_CLUSTERS));
    many = GS_MAX(many, beyond_the_tail(values));
    gs_counts learned = {0};
    for (uint32_t id = 0; id < values->counts.count; id++) {
        gs_count count = values->counts.items[id];
        uint32_t *of = count.details;
        if (of[OPPOSED] < HABIT_CLUSTERS)
            continue;
        const gs_spelling *s = gs_spelling_of(all, gs_pool_text(&values->texts, id));
        bool is_odd =
            3 * of[OPPOSED] >= 2 * of[IN_COMPANY] && is_out_of_place(all, s, count.clusters);
        /* Records agree on an answer of `None`, and on a missing value only by chance. */
        is_odd |= s->placeholder &&
                  of[AGREEMENT] <= (100.0 * of[RECORDS] / records + BEYOND_CHANCE) * of[IN_COMPANY];
        if (is_odd || (count.clusters >= many && of[AGREEMENT] <= FILLER_AGREED * of[IN_COMPANY] &&
                       unique >= UNIQUE_ENOUGH * (records - of[RECORDS]))) {
            gs_count_at(f->scratch, &learned, s->plain)->clusters += count.clusters;
            gs_count_at(f->scratch, &t->seen.all, s->text)->clusters += count.clusters;
        }
    }
    gs_habits_of(f)->counts[GS_KNOWN_PLACEHOLDERS] = gs_commonest(f->kept, &learned, 2, MOST_KEPT);
    gs_habits_of(f)->seen_placeholders = gs_commonest(f->kept, &t->seen.all, 1, MOST_KEPT);
}

void gs_learn_voids(const gs_fitting *f, gs_membership sample) {
    gs_cluster_view *cluster = f->cluster;
    tally t = {.fitting = f};
    if (gs_habits_of(f)->traits & GS_COMPARED_EXACTLY)
        return;
    for (; t.cluster < sample.count; t.cluster++) {
        gs_dispute *d = gs_visit(f, sample, t.cluster);
        for (uint32_t member = 0; member < d->texts.count; member++)
            if (d->faults.items[member] & GS_IS_PLACEHOLDER && !d->texts.items[member].size)
                gs_counter_note(
                    f->scratch, &t.seen,
                    gs_cell_at(&f->records->columns[f->column], cluster->members.items[member]),
                    t.cluster);
        gs_pool_forms(cluster, d);
        for (uint32_t v = 0; v < gs_compared(d) && !d->is_void; v++) {
            note_value(&t, d, v);
            for (uint32_t other = 0; other < gs_compared(d); other++)
                note_cut(&t, d->values.items[v].spelling->text,
                         d->values.items[other].spelling->text);
        }
    }
    find_widths(&t);
    find_placeholders(&t, cluster->disputes[f->column].spellings);
}
