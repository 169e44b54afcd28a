/* Days, and the names of months, weekdays and time zones. Names come in lower case, in ASCII. */
#ifndef GS_QUANTITY_CALENDAR_H
#define GS_QUANTITY_CALENDAR_H

#include "quantity/quantity.h"

/* From 1 to 12, or 0. Three letters of a name are enough. English only, unless `any_language`. */
int gs_month_named(const char *word, bool any_language);
bool gs_is_weekday(const char *word);
/* Minutes ahead of UTC, or GS_MISSING. */
int gs_zone_named(const char *word);
/* Whether the names that start so, such as `Pacific Standard Time`, go by their initials. */
bool gs_starts_zone_name(const char *word);

/* The year and the day may be GS_MISSING. */
bool gs_is_day(int year, int month, int day);

/* The moment, with no zone, that is so many microseconds from 1970. */
gs_moment gs_moment_at(int64_t instant);

static inline gs_moment gs_no_moment(void) {
    return (gs_moment){.year = GS_MISSING,
                       .month = GS_MISSING,
                       .day = GS_MISSING,
                       .hour = GS_MISSING,
                       .minute = GS_MISSING,
                       .second = GS_MISSING,
                       .zone = GS_MISSING};
}

#endif
