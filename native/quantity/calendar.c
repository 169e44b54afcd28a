#include "quantity/calendar.h"

enum { MILLION = 1000000, SECONDS_A_DAY = 86400, LANGUAGES = 7 };

/* English, French, German, Spanish, Italian, Portuguese and Dutch. */
static const char *const MONTHS[12][LANGUAGES] = {
    {"january", "janvier", "januar", "enero", "gennaio", "janeiro", "januari"},
    {"february", "fevrier", "februar", "febrero", "febbraio", "fevereiro", "februari"},
    {"march", "mars", "marz", "marzo", "marzo", "marco", "maart"},
    {"april", "avril", "april", "abril", "aprile", "abril", "april"},
    {"may", "mai", "mai", "mayo", "maggio", "maio", "mei"},
    {"june", "juin", "juni", "junio", "giugno", "junho", "juni"},
    {"july", "juillet", "juli", "julio", "luglio", "julho", "juli"},
    {"august", "aout", "august", "agosto", "agosto", "agosto", "augustus"},
    {"september", "septembre", "september", "septiembre", "settembre", "setembro", "september"},
    {"october", "octobre", "oktober", "octubre", "ottobre", "outubro", "oktober"},
    {"november", "novembre", "november", "noviembre", "novembre", "novembro", "november"},
    {"december", "decembre", "dezember", "diciembre", "dicembre", "dezembro", "december"}};

/* North America's as in RFC 5322. `IST`, which has three meanings in wide use, is left out. */
static const struct {
    char name[5];
    int16_t minutes;
} ZONES[] = {{"z", 0},      {"ut", 0},      {"utc", 0},     {"gmt", 0},    {"wet", 0},
             {"west", 60},  {"bst", 60},    {"cet", 60},    {"mez", 60},   {"wat", 60},
             {"cest", 120}, {"mesz", 120},  {"eet", 120},   {"sast", 120}, {"cat", 120},
             {"eest", 180}, {"msk", 180},   {"eat", 180},   {"pkt", 300},  {"wib", 420},
             {"ict", 420},  {"hkt", 480},   {"sgt", 480},   {"pht", 480},  {"awst", 480},
             {"jst", 540},  {"kst", 540},   {"acst", 570},  {"aest", 600}, {"acdt", 630},
             {"aedt", 660}, {"nzst", 720},  {"nzdt", 780},  {"ndt", -150}, {"brt", -180},
             {"art", -180}, {"adt", -180},  {"nst", -210},  {"edt", -240}, {"est", -300},
             {"cdt", -300}, {"cst", -360},  {"mdt", -360},  {"mst", -420}, {"pdt", -420},
             {"pst", -480}, {"akdt", -480}, {"akst", -540}, {"hst", -600}};

static bool shortens(const char *word, const char *name) {
    return *word == *name && strlen(word) >= 3 && !strncmp(word, name, strlen(word));
}

int gs_month_named(const char *word, bool any_language) {
    int found = 0;
    for (int month = 1; month <= 12; month++)
        for (int language = 0; language < (any_language ? LANGUAGES : 1); language++)
            if (shortens(word, MONTHS[month - 1][language])) {
                if (found && found != month)
                    return 0; /* `jui` */
                found = month;
            }
    return found;
}

bool gs_is_weekday(const char *word) {
    static const char *const names[] = {"monday",   "tuesday", "wednesday", "weds",
                                        "thursday", "friday",  "saturday",  "sunday"};
    for (size_t i = 0; i < GS_LENGTH(names); i++)
        if (shortens(word, names[i]))
            return true;
    return false;
}

int gs_zone_named(const char *word) {
    for (size_t i = 0; i < GS_LENGTH(ZONES); i++)
        if (*word == *ZONES[i].name && !strcmp(word, ZONES[i].name))
            return ZONES[i].minutes;
    return GS_MISSING;
}

bool gs_starts_zone_name(const char *word) {
    static const char *const words[] = {"eastern", "central",    "mountain", "pacific",
                                        "western", "greenwich",  "british",  "japan",
                                        "korea",   "australian", "hawaii"};
    for (size_t i = 0; i < GS_LENGTH(words); i++)
        if (!strcmp(word, words[i]))
            return true;
    return false;
}

static int days_in(int year, int month) {
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year == GS_MISSING || (year % 4 == 0 && (year % 100 || year % 400 == 0));
    return days[month - 1] + (month == 2 && leap);
}

bool gs_is_day(int year, int month, int day) {
    return year && month >= 1 && month <= 12 &&
           (day == GS_MISSING || (day >= 1 && day <= days_in(year, month)));
}

static int64_t days_from_1970(int year) {
    int64_t past = year - 1;
    return 365 * past + past / 4 - past / 100 + past / 400 - 719162;
}

static int or_else(int part, int otherwise) {
    return part == GS_MISSING ? otherwise : part;
}

int64_t gs_instant_of(const gs_moment *m) {
    int year = or_else(m->year, 1972); /* a leap year, so that every day is in it */
    int64_t days = days_from_1970(year) + or_else(m->day, 1) - 1;
    for (int month = 1; month < m->month; month++)
        days += days_in(year, month);
    int64_t minutes =
        (days * 24 + or_else(m->hour, 0)) * 60 + or_else(m->minute, 0) - or_else(m->zone, 0);
    return (minutes * 60 + or_else(m->second, 0)) * MILLION + m->microsecond;
}

gs_moment gs_moment_at(int64_t instant) {
    const int64_t a_day = (int64_t)SECONDS_A_DAY * MILLION;
    int64_t rest = (instant % a_day + a_day) % a_day, days = (instant - rest) / a_day;
    int year = 1971 + (int)(days / 365), month = 1;
    while (days_from_1970(year) > days)
        year--;
    for (days -= days_from_1970(year); days >= days_in(year, month); month++)
        days -= days_in(year, month);
    int seconds = (int)(rest / MILLION);
    return (gs_moment){.year = (int16_t)year,
                       .month = (int16_t)month,
                       .day = (int16_t)(days + 1),
                       .hour = (int16_t)(seconds / 3600),
                       .minute = (int16_t)(seconds / 60 % 60),
                       .second = (int16_t)(seconds % 60),
                       .zone = GS_MISSING,
                       .microsecond = (int32_t)(rest % MILLION)};
}
