/* Values that only say that there is none: `#N/A`, `unknown`, `-`. Those of other
 * languages and systems are learned from the column. */
#include "golden/spelling.h"

enum { USUAL_SHAPE_ONE_IN = 5, SHORTEST_RUN = 4 };

/* `#VALUE!`, `#DIV/0!`, `#NAME?` */
static bool is_spreadsheet_error(const gs_spelling *s) {
    char last = s->text.bytes[s->text.size - 1];
    return *s->text.bytes == '#' && s->casing == GS_CAPITALS && (last == '!' || last == '?');
}

static bool only_marks(const gs_spelling *s) {
    for (size_t i = 0; i < s->plain.size && s->core_count; i++)
        if (!strchr("#* ", s->plain.bytes[i]))
            return false;
    return !s->letters;
}

gs_placeholder gs_placeholder_kind(const gs_spellings *all, const gs_spelling *s) {
    const gs_column_habits *habits = all->habits;
    if (gs_is_stated(all->plan, all->column, GS_FACT_PLACEHOLDER, s->text))
        return GS_SURELY_PLACEHOLDER;
    if (habits->traits & GS_COMPARED_EXACTLY ||
        gs_is_stated(all->plan, all->column, GS_FACT_REAL, s->text))
        return GS_REAL_VALUE;
    gs_placeholder named = gs_placeholder_by_name(s->plain);
    if (named == GS_SURELY_PLACEHOLDER || is_spreadsheet_error(s) ||
        (only_marks(s) && habits->traits & GS_OF_WORDS) ||
        gs_clusters_with(&habits->counts[GS_KNOWN_PLACEHOLDERS], s->plain))
        return GS_SURELY_PLACEHOLDER;
    if (named == GS_REAL_VALUE)
        return GS_REAL_VALUE;
    /* The survey leaves these out of its shapes, so they cannot vouch for themselves. */
    uint64_t alike = gs_clusters_with(&habits->counts[GS_KNOWN_SHAPES], s->shape);
    return alike && alike * USUAL_SHAPE_ONE_IN >= habits->clusters ? GS_REAL_VALUE
                                                                   : GS_MAY_BE_PLACEHOLDER;
}

/* `00000`, `999-999-9999`, and the days from which computers count. */
static bool is_default_value(const gs_spelling *s) {
    const gs_moment *m = &s->quantity.moment;
    if (s->quantity.kind == GS_MOMENT)
        return m->year == 1 || m->year == 9999 || m->year == 1899 ||
               ((m->year == 1900 || m->year == 1970) && m->month == 1 && m->day == 1);
    uint32_t zeros = 0, nines = 0;
    for (size_t i = 0; i < s->plain.size; i++)
        zeros += s->plain.bytes[i] == '0', nines += s->plain.bytes[i] == '9';
    return s->letters >= SHORTEST_RUN && !memchr(s->text.bytes, '.', s->text.size) &&
           (zeros == s->letters || nines == s->letters);
}

bool gs_is_out_of_place(const gs_column_habits *habits, const gs_spelling *s) {
    if (is_default_value(s))
        return true;
    if (habits->traits & GS_OF_MOMENTS)
        return s->quantity.kind == GS_NO_QUANTITY && s->letters > 2 * s->digits;
    return habits->traits & GS_OF_DIGITS && !s->digits && s->letters > 3;
}
