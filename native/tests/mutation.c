#include "tests/mutation.h"

#include "base/text.h" /* only for the checksum, which is no part of the public header */

static const char *const awkward[] = {
    "a",  "B", "7",  "0",  " ",      "  ",     ".",      ",",      "-",         "'", "\"",
    "\\", "{", "}",  "\n", "\t",     "&",      "(",      "ß",      "İ",         "ǅ", "ﬁ",
    "ς",  "٣", "王", "🙂", "\u0301", "\u200B", "\u00A0", "\uFFFD", "\U0010FFFF"};

static const char *const extremes[] = {"\x7F",
                                       "\x80",
                                       "\xFF",
                                       "\xC3",
                                       "\xED\xA0\x80",
                                       "\xFF\xFF\xFF\xFF",
                                       "\xFF\xFF\xFF\xFF\x0F",
                                       "\xFF\xFF\xFF\x7F",
                                       "0",
                                       "-1",
                                       "255",
                                       "65536",
                                       "2147483648",
                                       "-2147483648",
                                       "99999999999999999999",
                                       "\\u{",
                                       "\\u{0}",
                                       "\\u{110000}",
                                       "\\u{D800}",
                                       "\"\"",
                                       "{}"};

gs_text random_bytes(dice *luck, size_t most) {
    size_t size = roll(luck, most + 1);
    char *bytes = scratch(size);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (char)roll(luck, roll(luck, 2) ? 4 : 256);
    return (gs_text){bytes, size};
}

gs_text awkward_text(dice *luck, size_t most_characters) {
    gs_text text = copy_of(text_of(""));
    for (uint32_t left = roll(luck, most_characters + 1); left; left--)
        text = joined(text, roll(luck, 40) ? text_of(PICK(luck, awkward)) : (gs_text){"", 1});
    return text;
}

static gs_text part(gs_text text, size_t start, size_t most) {
    start = GS_MIN(start, text.size);
    return (gs_text){text.bytes + start, GS_MIN(most, text.size - start)};
}

static gs_text spliced(gs_text text, size_t at, size_t removed, gs_text added) {
    return joined(joined(part(text, 0, at), added), part(text, at + removed, SIZE_MAX));
}

static gs_text mutated_once(dice *luck, gs_text text, gs_text donor) {
    size_t at = roll(luck, text.size), length = 1 + roll(luck, 16);
    gs_text extreme = text_of(PICK(luck, extremes));
    gs_text piece = part(donor, roll(luck, donor.size), length);
    char byte = text.size ? text.bytes[at] : 0;
    switch (roll(luck, 10)) {
    case 0:
        return spliced(text, at, roll(luck, 4) ? length : text.size, text_of(""));
    case 1:
        return spliced(text, at, 0, piece);
    case 2:
        return spliced(text, at, piece.size, piece);
    case 3:
        return spliced(text, at, 1, extreme);
    case 4:
        return spliced(text, at, extreme.size, extreme);
    case 5:
        return spliced(text, at, 0, awkward_text(luck, 2));
    case 6:
        for (int doublings = 0; doublings < 6; doublings++)
            piece = joined(piece, piece);
        return spliced(text, at, 0, piece);
    case 7:
        byte ^= (char)(1 << roll(luck, 8));
        return spliced(text, at, 1, (gs_text){&byte, 1});
    default:
        byte = (char)(byte + (roll(luck, 2) ? 1 : -1));
        return spliced(text, at, 1, (gs_text){&byte, 1});
    }
}

gs_text mutated(dice *luck, gs_text text, gs_text donor) {
    do
        text = mutated_once(luck, text, donor);
    while (!roll(luck, 3));
    return text;
}

gs_text forged_checkpoint(dice *luck, gs_text checkpoint) {
    char checksum[8];
    gs_text body = part(checkpoint, 0, checkpoint.size - sizeof checksum);
    body = mutated(luck, body, body);
    uint64_t hash = gs_text_hash(body);
    for (size_t i = 0; i < sizeof checksum; i++)
        checksum[i] = (char)(hash >> 8 * i);
    return joined(body, (gs_text){checksum, sizeof checksum});
}
