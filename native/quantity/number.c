#include "quantity/characters.h"
#include "quantity/quantity.h"

enum { LONGEST_NUMBER = 200, LONGEST_UNIT = 24, LARGEST_DENOMINATOR = 64, DOUBLE_DIGITS = 19 };

/* A number as it is being read. */
typedef struct {
    gs_number number;
    uint32_t kept;  /* significant digits */
    int32_t places; /* after the decimal mark */
} numeral;

static void add_digit(numeral *n, uint32_t digit, bool after_mark) {
    n->places += after_mark;
    if (!n->kept && digit == '0') {
        n->number.exponent -= after_mark;
        return;
    }
    n->number.exponent += !after_mark;
    if (n->kept < GS_EXACT_DIGITS)
        n->number.digits[n->kept++] = (char)digit;
}

static uint32_t count_digits(gs_text text, size_t at) {
    uint32_t count = 0;
    while (count < LONGEST_NUMBER && gs_is_digit(gs_next_narrow(text, &at)))
        count++;
    return count;
}

static uint32_t take_digits(gs_text text, size_t *at, numeral *n, bool after_mark) {
    uint32_t count = count_digits(text, *at);
    for (uint32_t i = 0; i < count; i++)
        add_digit(n, gs_next_narrow(text, at), after_mark);
    return count;
}

/* A small whole number of at most `most` digits, or -1. */
static int32_t take_integer(gs_text text, size_t *at, uint32_t most) {
    uint32_t count = count_digits(text, *at);
    if (!count || count > most)
        return -1;
    int32_t integer = 0;
    while (count--)
        integer = 10 * integer + (int32_t)(gs_next_narrow(text, at) - '0');
    return integer;
}

/* Groups have three digits, or two before the last as in India: `12,34,567`. */
static void take_groups(gs_text text, size_t *at, uint32_t separator, numeral *n) {
    numeral longer = *n;
    for (size_t next = *at; next - *at < LONGEST_NUMBER;) {
        uint32_t mark = gs_next_narrow(text, &next);
        if (mark != separator && mark != '\'' && mark != ' ')
            return;
        uint32_t count = take_digits(text, &next, &longer, false);
        if (count != 2 && count != 3)
            return;
        if (count == 3)
            *n = longer, *at = next;
    }
}

static void take_exponent(gs_text text, size_t *at, numeral *n) {
    size_t next = *at;
    if ((gs_next_narrow(text, &next) | 0x20) != 'e')
        return;
    bool negative = !gs_take_narrow(text, &next, '+') && gs_take_narrow(text, &next, '-');
    int32_t power = take_integer(text, &next, 4);
    if (power < 0)
        return;
    n->number.exponent += negative ? -power : power;
    n->places -= negative ? -power : power;
    *at = next;
}

static size_t scan_decimal(gs_text text, size_t at, uint32_t mark, numeral *n) {
    bool from_zero = gs_peek_narrow(text, at) == '0';
    uint32_t whole = take_digits(text, &at, n, false);
    n->number.padded = from_zero && whole > 1;
    if (whole && whole <= 3 && !from_zero && at < text.size)
        take_groups(text, &at, mark == '.' ? ',' : '.', n);
    size_t next = at;
    if (gs_take_narrow(text, &next, mark) && take_digits(text, &next, n, true))
        at = next;
    else if (!whole)
        return at;
    take_exponent(text, &at, n);
    return at;
}

static int32_t common_factor(int32_t a, int32_t b) {
    return b ? common_factor(b, a % b) : a;
}

/* Only a proper fraction in lowest terms: `2/4` is more likely a day or a score. */
static bool take_fraction(gs_text text, size_t *at, int32_t *above, int32_t *below) {
    static const uint8_t latin[][2] = {{1, 4}, {1, 2}, {3, 4}};
    static const uint8_t forms[][2] = {{1, 7}, {1, 9}, {1, 10}, {1, 3}, {2, 3},
                                       {1, 5}, {2, 5}, {3, 5},  {4, 5}, {1, 6},
                                       {5, 6}, {1, 8}, {3, 8},  {5, 8}, {7, 8}};
    size_t next = *at;
    uint32_t point = gs_next_narrow(text, &next);
    if (point - 0xBC < GS_LENGTH(latin) || point - 0x2150 < GS_LENGTH(forms)) {
        const uint8_t *parts = point < 0x2150 ? latin[point - 0xBC] : forms[point - 0x2150];
        *above = parts[0], *below = parts[1], *at = next;
        return true;
    }
    next = *at;
    if (point == '0' || (*above = take_integer(text, &next, 2)) < 0 ||
        !gs_take_narrow(text, &next, '/') || gs_peek_narrow(text, next) == '0')
        return false;
    *below = take_integer(text, &next, 2);
    if (*below <= *above || *below > LARGEST_DENOMINATOR || common_factor(*above, *below) > 1 ||
        gs_peek_narrow(text, next) == '/')
        return false;
    *at = next;
    return true;
}

/* `1/2`, `1 1/2`, `7-7/8` or `2½`. Returns the denominator, or 0. */
static int32_t scan_fraction(gs_text text, size_t *at, numeral *n) {
    int32_t above, below;
    if (!take_fraction(text, at, &above, &below)) {
        size_t next = *at;
        if (gs_peek_narrow(text, next) == '0' || take_integer(text, &next, 4) < 0)
            return 0;
        if (!gs_take_narrow(text, &next, ' '))
            gs_take_narrow(text, &next, '-');
        if (!take_fraction(text, &next, &above, &below))
            return 0;
        take_digits(text, at, n, false);
        *at = next;
    }
    for (; above && n->kept < GS_EXACT_DIGITS; above = 10 * above % below)
        add_digit(n, (uint32_t)('0' + 10 * above / below), true);
    return below;
}

/* By multiplying, since `pow` differs between machines. */
static double times_power_of_ten(double value, int32_t power) {
    double factor = 1;
    for (int32_t left = GS_MIN(power < 0 ? -power : power, 280); left; left--)
        factor *= 10;
    return power < 0 ? value / factor : value * factor;
}

static void finish(numeral *n, bool negative) {
    gs_number *number = &n->number;
    while (n->kept && number->digits[n->kept - 1] == '0')
        number->digits[--n->kept] = 0;
    if (!n->kept)
        number->exponent = 0;
    uint64_t leading = 0;
    int32_t count = (int32_t)GS_MIN(n->kept, DOUBLE_DIGITS);
    for (int32_t i = 0; i < count; i++)
        leading = 10 * leading + (uint64_t)(number->digits[i] - '0');
    number->negative = negative && n->kept;
    double size = times_power_of_ten((double)leading, number->exponent - count);
    number->value = number->negative ? -size : size;
    number->step = times_power_of_ten(1, -n->places);
}

size_t gs_scan_number(gs_text text, size_t at, gs_decimal_mark mark, gs_number *number) {
    size_t start = at;
    bool negative = !gs_take_narrow(text, &start, '+') && gs_take_narrow(text, &start, '-');
    numeral point = {0}, comma = {0};
    size_t end = start;
    int32_t denominator = scan_fraction(text, &end, &point);
    if (denominator) {
        finish(&point, negative);
        *number = point.number;
        number->step = 1.0 / denominator;
        return end;
    }
    end = scan_decimal(text, start, '.', &point);
    size_t comma_end = scan_decimal(text, start, ',', &comma);
    if (end == start && comma_end == start)
        return at;
    finish(&point, negative);
    finish(&comma, negative);
    bool ambiguous = end == comma_end && gs_compare_numbers(&point.number, &comma.number);
    bool by_comma = comma_end > end || (ambiguous && mark == GS_DECIMAL_COMMA);
    *number = by_comma ? comma.number : point.number;
    number->ambiguous = ambiguous;
    if (end != comma_end)
        number->shows = by_comma ? GS_DECIMAL_COMMA : GS_DECIMAL_POINT;
    return GS_MAX(end, comma_end);
}

static bool is_currency(uint32_t point) {
    return point == '$' || (point >= 0xA2 && point <= 0xA5) ||
           (point >= 0x20A0 && point <= 0x20C0) || point == 0xFFE5;
}

/* One word, with no digit in it. A final dot is no part of it: `300 lbs.` */
static bool read_unit(gs_text rest, gs_text *unit) {
    size_t at = 0;
    bool hyphen = gs_take_narrow(rest, &at, '-');
    *unit = gs_trimmed(gs_text_slice(rest, at, rest.size));
    if (hyphen && !gs_is_letter(gs_class_of(gs_peek_narrow(*unit, 0))))
        return false;
    if (unit->size &&
        (unit->bytes[unit->size - 1] == '.' || (unit->size == 1 && *unit->bytes == ',')))
        unit->size--;
    for (at = 0; at < unit->size;) {
        uint32_t point = gs_next_narrow(*unit, &at);
        if (point == ' ' || point == ',' || gs_is_digit(point))
            return false;
    }
    return unit->size <= LONGEST_UNIT;
}

bool gs_read_number(gs_text text, gs_decimal_mark mark, gs_number *number) {
    if (text.size > 4 * LONGEST_NUMBER)
        return false;
    text = gs_trimmed(text);
    /* Brackets are an accountant's minus. */
    bool minus = text.size > 2 && text.bytes[0] == '(' && text.bytes[text.size - 1] == ')';
    if (minus)
        text = gs_text_slice(text, 1, text.size - 1);
    size_t at = 0, sign_end = 0;
    bool negative = !gs_take_narrow(text, &sign_end, '+') && gs_take_narrow(text, &sign_end, '-');
    gs_text before = GS_TEXT("");
    if (is_currency(gs_peek_narrow(text, sign_end))) {
        at = sign_end;
        gs_next_narrow(text, &at);
        before = gs_text_slice(text, sign_end, at);
        while (gs_take_narrow(text, &at, ' '))
            continue;
        if (minus && sign_end)
            return false;
        minus |= negative;
    }
    uint32_t first = gs_peek_narrow(text, at);
    if ((minus || at > sign_end) && (first == '+' || (first == '-' && (minus || sign_end))))
        return false;
    size_t end = gs_scan_number(text, at, mark, number);
    if (end == at || !read_unit(gs_text_slice(text, end, text.size), &number->after))
        return false;
    number->before = before;
    if (minus && number->digits[0])
        number->negative = true, number->value = -number->value;
    return true;
}

bool gs_is_bare_amount(const gs_number *number) {
    size_t at = 0;
    uint32_t point = gs_next_narrow(number->after, &at);
    return at == number->after.size && (!point || point == '%' || is_currency(point));
}

int gs_compare_numbers(const gs_number *a, const gs_number *b) {
    if (a->negative != b->negative)
        return a->negative ? -1 : 1;
    int order = a->digits[0] && b->digits[0] ? GS_COMPARE(a->exponent, b->exponent) : 0;
    if (!order)
        order = GS_COMPARE(memcmp(a->digits, b->digits, GS_EXACT_DIGITS), 0);
    return a->negative ? -order : order;
}
