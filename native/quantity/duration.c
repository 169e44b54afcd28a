#include "quantity/quantity.h"
#include "quantity/tokens.h"

enum { MINUTE = 60, HOUR = 3600, DAY = 86400 };

static double seconds_in(const gs_token *t) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"d", DAY},          {"day", DAY},    {"days", DAY},    {"h", HOUR},
                 {"hr", HOUR},        {"hrs", HOUR},   {"hour", HOUR},   {"hours", HOUR},
                 {"m", MINUTE},       {"min", MINUTE}, {"mins", MINUTE}, {"minute", MINUTE},
                 {"minutes", MINUTE}, {"s", 1},        {"sec", 1},       {"secs", 1},
                 {"second", 1},       {"seconds", 1}};
    for (size_t i = 0; i < GS_LENGTH(units); i++)
        if (gs_token_is(t, units[i].name))
            return units[i].seconds;
    return 0;
}

static const gs_token *take_decimal(const gs_token *t, double *value) {
    bool has_fraction = t[1].mark == '.' && t[2].digits && !t[2].spaced;
    *value = (double)t->value + (has_fraction ? gs_token_fraction(t + 2) : 0);
    return t + (has_fraction ? 3 : 1);
}

/* `03:05`, `1:02:03` or `63:05.5`. */
static bool read_fields(const gs_tokens *tokens, gs_duration *duration) {
    const gs_token *t = tokens->items;
    if (!t->digits || t->digits > 4)
        return false;
    double length = (double)t++->value, field = 0;
    int fields = 1;
    for (; fields < 3 && t->mark == ':' && t[1].digits == 2 && t[1].value < 60; fields++) {
        t = take_decimal(t + 1, &field);
        length = 60 * length + field;
    }
    *duration = (gs_duration){length, fields == 3};
    return fields > 1 && t == tokens->items + tokens->count;
}

/* Units go from the largest down. One letter alone is not enough: `5 m` is a length. */
static bool read_units(const gs_tokens *tokens, gs_duration *duration) {
    const gs_token *t = tokens->items, *end = t + tokens->count;
    bool surely = gs_token_is(t, "pt");
    double last = 2 * DAY, count;
    *duration = (gs_duration){0, true};
    for (t += surely; t < end;) {
        if (!t->digits)
            return false;
        bool two_digits = t->digits == 2;
        t = take_decimal(t, &count);
        double unit = t == end && last == HOUR && two_digits ? MINUTE : seconds_in(t); /* `1h30` */
        if (!unit || unit >= last)
            return false;
        surely |= last <= DAY || t->word[1];
        duration->length += count * (last = unit);
        for (t++; t < end && (t->mark == '.' || t->mark == ',' || gs_token_is(t, "and"));)
            t++;
    }
    return surely;
}

bool gs_read_duration(gs_text text, gs_duration *duration) {
    gs_tokens tokens;
    return gs_tokenize(text, &tokens) &&
           (read_fields(&tokens, duration) || read_units(&tokens, duration));
}
