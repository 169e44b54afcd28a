/* Dates and times. The clock is taken out first, then its zone; what is left must be a day. */
#include "quantity/calendar.h"
#include "quantity/tokens.h"

enum {
    LAST_SHORT_YEAR = 68,  /* is 2068, as in POSIX */
    LONGEST_REMARK = 3,    /* words */
    LONGEST_ZONE_NAME = 4, /* words */
    FURTHEST_ZONE = 14     /* hours */
};

static gs_token *take(gs_token *token, int count) {
    while (count--)
        token++->taken = true;
    return token;
}

static bool is_short(const gs_token *token) {
    return token->digits == 1 || token->digits == 2;
}

/* `PM`, `p.m.` or `p`: how many tokens it has. */
static int half_of_day(const gs_token *t) {
    if (gs_token_is(t, "am") || gs_token_is(t, "pm"))
        return 1;
    if (!gs_token_is(t, "a") && !gs_token_is(t, "p"))
        return 0;
    return t[1].mark == '.' && gs_token_is(t + 2, "m") ? 3 : 1;
}

static bool starts_clock(const gs_token *t) {
    if (!is_short(t))
        return false;
    if (t[1].mark == ':')
        return t[2].digits == 2 && !t[2].spaced;
    /* `8 PM` and `8.30pm`, but `8A` is a flat and `8.30` a number. */
    const gs_token *after = t[1].mark == '.' && t[2].digits == 2 ? t + 3 : t + 1;
    return half_of_day(after) > 1 || (half_of_day(after) && after->word[1]);
}

/* `PST`, or spelled out as `Pacific Standard Time`. Returns the token after it. */
static gs_token *take_zone_name(gs_token *t, gs_moment *moment) {
    char initials[LONGEST_ZONE_NAME + 1] = {0};
    int count = 0;
    while (count < LONGEST_ZONE_NAME && *t[count].word &&
           !(count && gs_token_is(t + count - 1, "time")))
        initials[count] = *t[count].word, count++;
    bool spelled = count > 2 && gs_token_is(t + count - 1, "time");
    int zone = gs_zone_named(spelled ? initials : t->word);
    /* Only where its initials are its usual short name: `China Standard Time` is not `CST`. */
    if (zone == GS_MISSING || (spelled && !gs_starts_zone_name(t->word)))
        return t;
    moment->zone = (int16_t)zone;
    return take(t, spelled ? count : 1);
}

/* `EST`, `+02:00`, `GMT+1` or `(-0500)`. In `8:30-10:30` the second time is no zone, nor is the
 * day in `8:30 -12-08`. */
static void take_zone(gs_token *t, bool surely_a_time, gs_moment *moment) {
    while (t->mark == '.' || t->mark == '(')
        surely_a_time |= t++->mark == '(';
    t = take_zone_name(t, moment);
    surely_a_time |= !moment->zone;
    if ((t->mark != '+' && (t->mark != '-' || !surely_a_time)) || t[1].spaced)
        return;
    bool colon = t[2].mark == ':' && t[3].digits == 2;
    int64_t hours = t[1].digits == 4 ? t[1].value / 100 : t[1].value;
    int64_t minutes = t[1].digits == 4 ? t[1].value % 100 : colon ? t[3].value : 0;
    if ((!is_short(t + 1) && t[1].digits != 4) || hours > FURTHEST_ZONE || minutes > 59 ||
        t[2].mark == '-' || half_of_day(t + (colon ? 4 : 2)))
        return;
    moment->zone = (int16_t)((t->mark == '-' ? -1 : 1) * (60 * hours + minutes));
    t = take(t, colon ? 4 : 2);
    /* The offset's name adds nothing: `(CET)`, `[Europe/Paris]`. */
    for (int count = 1; (t->mark == '(' || t->mark == '[') && (*t[count].word || t[count].mark);
         count++)
        if (t[count].mark == ')' || t[count].mark == ']') {
            take(t, count + 1);
            return;
        }
}

/* False if there is a clock that shows no time of day. */
static bool take_clock(gs_tokens *tokens, gs_moment *moment) {
    gs_token *t = tokens->items, *end = t + tokens->count;
    while (t < end && !starts_clock(t))
        t++;
    if (t == end)
        return true;
    bool follows_day = t > tokens->items + 2;
    moment->hour = (int16_t)t->value, moment->minute = 0;
    t = take(t, 1);
    if (t->mark) {
        moment->minute = (int16_t)t[1].value;
        t = take(t, 2);
    }
    if (t->mark == ':' && t[1].digits == 2) {
        moment->second = (int16_t)t[1].value;
        t = take(t, 2);
        if ((t->mark == '.' || t->mark == ',') && t[1].digits && !t[1].spaced) {
            moment->microsecond = GS_MIN((int32_t)(gs_token_fraction(t + 1) * 1e6 + 0.5), 999999);
            t = take(t, 2);
        }
    }
    if (moment->hour > (half_of_day(t) ? 12 : 23) || moment->minute > 59 || moment->second > 60)
        return false;
    if (half_of_day(t)) {
        moment->hour = (int16_t)(moment->hour % 12 + (*t->word == 'p' ? 12 : 0));
        moment->has_half = true;
        t = take(t, half_of_day(t));
    }
    take_zone(t, follows_day, moment);
    for (; moment->zone == GS_MISSING && t < end; t++) /* `11 PM, 5 Jan 2020 PST` */
        take_zone_name(t, moment);
    return true;
}

static bool only_links_parts(const gs_token *t) {
    static const char *const words[] = {"t",  "at", "on", "of", "the", "de",
                                        "st", "nd", "rd", "th", "er"};
    for (size_t i = 0; i < GS_LENGTH(words); i++)
        if (gs_token_is(t, words[i]))
            return true;
    return gs_is_weekday(t->word);
}

/* With the Chinese and Korean signs for year, month and day. */
static bool separates(uint32_t mark) {
    return (mark < 0x80 && strchr(",./-()[]'", (int)mark)) || mark == 0x5E74 || mark == 0x6708 ||
           mark == 0x65E5 || mark == 0xB144 || mark == 0xC6D4 || mark == 0xC77C;
}

/* The shape has M for a month's name, Y for four digits, and n for one or two. */
typedef struct {
    char shape[4];
    int values[3], digits[3];
} day_parts;

static bool gather(const gs_tokens *tokens, day_parts *parts, gs_moment *moment) {
    const gs_token *end = tokens->items + tokens->count;
    int count = 0, numbers = 0, remarks = 0;
    for (const gs_token *t = tokens->items; t < end; t++)
        numbers += t->digits && !t->taken;
    *parts = (day_parts){0};
    for (const gs_token *t = tokens->items; t < end; t++) {
        if (t->taken || (t->mark && separates(t->mark)))
            continue;
        if (t->mark == ':')
            return false; /* a second clock */
        /* `5 gen 2020` is a day, but `Gen 5` is not. */
        int month = *t->word ? gs_month_named(t->word, numbers == 2) : 0;
        if (t->digits || month) {
            if (count == 3)
                return false;
            parts->shape[count] = month ? 'M' : is_short(t) ? 'n' : t->digits == 4 ? 'Y' : '?';
            parts->values[count] = month ? month : (int)(t->value % 10000);
            parts->digits[count++] = t->digits;
        } else if (!only_links_parts(t)) {
            uint64_t hash = t->mark ? t->mark : gs_text_hash(gs_text_of(t->word));
            moment->remark = (uint32_t)gs_hash_mix(moment->remark, hash) | 1;
            remarks++;
        }
    }
    /* Without a clock, other words make it prose: `5 May Street`. */
    return remarks <= (moment->hour == GS_MISSING ? 0 : LONGEST_REMARK);
}

/* `places` has y, m or d for each part. */
static bool assign(const day_parts *parts, const char *places, gs_moment *moment) {
    gs_moment day = *moment;
    for (int i = 0; places[i]; i++) {
        int value = parts->values[i];
        if (places[i] == 'y' && parts->digits[i] != 4) {
            if (parts->digits[i] != 2)
                return false;
            day.short_year = true;
            value += value <= LAST_SHORT_YEAR ? 2000 : 1900;
        }
        *(places[i] == 'y' ? &day.year : places[i] == 'm' ? &day.month : &day.day) = (int16_t)value;
    }
    if (!gs_is_day(day.year, day.month, day.day))
        return false;
    *moment = day;
    return true;
}

static bool assign_either_order(const day_parts *parts, gs_date_order order, gs_moment *moment) {
    gs_moment by_day = *moment, by_month = *moment;
    bool day_first = assign(parts, parts->shape[2] ? "dmy" : "dm", &by_day);
    bool month_first = assign(parts, parts->shape[2] ? "mdy" : "md", &by_month);
    *moment = day_first && (!month_first || order == GS_DAY_FIRST) ? by_day : by_month;
    moment->ambiguous = day_first && month_first && by_day.day != by_month.day;
    if (day_first != month_first)
        moment->shows = day_first ? GS_DAY_FIRST : GS_MONTH_FIRST;
    moment->only_digits = moment->short_year;
    return day_first || month_first;
}

static bool read_day(const day_parts *parts, gs_date_order order, gs_moment *moment) {
    static const char *const layouts[][2] = {{"Ynn", "ymd"}, {"YMn", "ymd"}, {"nMY", "dmy"},
                                             {"nMn", "dmy"}, {"MnY", "mdy"}, {"Mnn", "mdy"},
                                             {"Yn", "ym"},   {"YM", "ym"},   {"nY", "my"},
                                             {"MY", "my"},   {"Mn", "md"},   {"nM", "dm"}};
    bool has_clock = moment->hour != GS_MISSING;
    if (!strcmp(parts->shape, "nnY") || !strcmp(parts->shape, "nnn") ||
        (has_clock && !strcmp(parts->shape, "nn")))
        return assign_either_order(parts, order, moment);
    for (size_t i = 0; i < GS_LENGTH(layouts); i++)
        if (!strcmp(parts->shape, layouts[i][0]))
            return assign(parts, layouts[i][1], moment);
    return has_clock && !*parts->shape;
}

static bool read_tokens(gs_tokens *tokens, gs_date_order order, gs_moment *moment) {
    day_parts parts;
    *moment = gs_no_moment();
    return take_clock(tokens, moment) && gather(tokens, &parts, moment) &&
           read_day(&parts, order, moment);
}

bool gs_read_moment(gs_text text, gs_date_order order, gs_moment *moment) {
    gs_tokens tokens;
    const gs_token *t = tokens.items;
    return gs_tokenize(text, &tokens) &&
           !(tokens.count == 3 && t[1].mark == '.' && t[2].digits && t->digits) &&
           read_tokens(&tokens, order, moment);
}

bool gs_starts_with_short_year(gs_text text) {
    gs_tokens tokens;
    day_parts parts;
    gs_moment moment = gs_no_moment();
    return gs_tokenize(text, &tokens) && take_clock(&tokens, &moment) &&
           gather(&tokens, &parts, &moment) && !strcmp(parts.shape, "nnn") &&
           parts.digits[2] == 2 && !assign_either_order(&parts, GS_EITHER_ORDER, &moment);
}

/* `2020`, `2020.0`, `FY2020`, `Q1 2020` or `2020-Q1`. */
static bool read_period(const gs_tokens *tokens, gs_moment *moment) {
    const gs_token *t = tokens->items;
    bool named = gs_token_is(t, "fy") || gs_token_is(t, "cy");
    t += named + (named && t[1].mark == '-');
    int64_t quarter = 0;
    if (!named && gs_token_is(t, "q") && t[1].digits == 5) { /* `Q12020` */
        quarter = t[1].value / 10000;
        t++;
    } else {
        if (!named && gs_token_is(t, "q") && t[1].digits == 1 && (quarter = t[1].value))
            t += 2 + (t[2].mark == '-' || t[2].mark == '/');
        if (t->digits != 4)
            return false;
    }
    moment->year = (int16_t)(t++->value % 10000);
    const gs_token *q = t + (t->mark == '-' || t->mark == '/');
    if (!quarter && gs_token_is(q, "q") && q[1].digits == 1 && (quarter = q[1].value))
        t = q + 2;
    else if (!quarter && t->mark == '.' && t[1].digits && !t[1].value)
        t += 2;
    moment->month = (int16_t)(quarter ? 3 * quarter - 2 : GS_MISSING);
    return t == tokens->items + tokens->count && moment->year && quarter <= 4;
}

/* `20200325`, `20200325143000` or `20200325T143000Z`. */
static bool read_compact(const gs_tokens *tokens, gs_moment *moment) {
    const gs_token *t = tokens->items;
    bool joined = t->digits == 14, apart = gs_token_is(t + 1, "t") && t[2].digits == 6;
    uint32_t count = apart ? 3 : 1;
    count += (joined || apart) && gs_token_is(t + count, "z");
    if (tokens->count != count || (joined ? apart : t->digits != 8))
        return false;
    int64_t day = joined ? t->value / 1000000 : t->value;
    int64_t time = joined ? t->value % 1000000 : apart ? t[2].value : 0;
    *moment = (gs_moment){.year = (int16_t)(day / 10000),
                          .month = (int16_t)(day / 100 % 100),
                          .day = (int16_t)(day % 100),
                          .hour = (int16_t)(time / 10000),
                          .minute = (int16_t)(time / 100 % 100),
                          .second = (int16_t)(time % 100),
                          .zone = GS_MISSING};
    return gs_is_day(moment->year, moment->month, moment->day) && moment->hour < 24 &&
           moment->minute < 60 && moment->second < 60;
}

/* A spreadsheet's days from 1954 to 2091, or Unix seconds or milliseconds from 2001 to 2033. */
static bool read_count(const gs_tokens *tokens, gs_moment *moment) {
    const gs_token *t = tokens->items;
    bool has_fraction = tokens->count == 3 && t[1].mark == '.' && t[2].digits && !t[2].spaced;
    if (tokens->count != 1 && !has_fraction)
        return false;
    int64_t unit, from = 0;
    if (t->digits == 5 && t->value >= 20000 && t->value < 70000)
        unit = INT64_C(86400000000), from = 25569; /* its number for 1 January 1970 */
    else if (t->digits == 10 && t->value / 1000000000 == 1)
        unit = 1000000;
    else if (t->digits == 13 && t->value / INT64_C(1000000000000) == 1 && !has_fraction)
        unit = 1000;
    else
        return false;
    double part = has_fraction ? gs_token_fraction(t + 2) * (double)unit : 0;
    *moment = gs_moment_at((t->value - from) * unit + (int64_t)(part + 0.5));
    return true;
}

bool gs_read_date(gs_text text, gs_date_order order, gs_moment *moment) {
    gs_tokens tokens;
    *moment = gs_no_moment();
    return gs_tokenize(text, &tokens) &&
           (read_period(&tokens, moment) || read_compact(&tokens, moment) ||
            read_count(&tokens, moment) ||
            (read_tokens(&tokens, order, moment) && moment->year != GS_MISSING && !moment->remark));
}
