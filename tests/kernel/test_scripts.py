"""Case and marks in every script, against Unicode's own data."""

import sys
import unicodedata
from functools import partial

import pytest

from tests.kernel.edits.reviewing import Review

nfc = partial(unicodedata.normalize, "NFC")
nfd = partial(unicodedata.normalize, "NFD")


def letters(*categories):
    """Those that Unicode 3.2 had too, so that a newer Python knows no more than the kernel."""
    old = unicodedata.ucd_3_2_0
    every = map(chr, range(0x80, sys.maxunicode))
    return [c for c in every if old.category(c) in categories and c.isalpha()]


SMALL = [c for c in letters("Ll") if c.upper() != c and c != "\N{MICRO SIGN}"]


def test_each_small_letter_differs_from_its_capital_only_in_case():
    paired = [c for c in SMALL if c.upper().lower() == c and c.title() != c]
    assert len(paired) > 600
    pairs = {(f"BO{c.upper()}AT", f"Bo{c}at") for c in paired}
    assert Review(*map(list, pairs)).members("edit case") == pairs


@pytest.mark.parametrize(("style", "change"), [("upper", str.upper), ("title", str.title)])
def test_a_style_gives_each_letter_the_capital_that_unicode_does(style, change):
    words = [f"{c}orm" for c in SMALL]
    expected = {(word, change(word)) for word in words if change(word) != word}
    assert Review(*([word] for word in words)).members(f"style case {style}") == expected


def test_each_accented_letter_survives_its_bare_form():
    accented = [c for c in SMALL if len(nfd(c)) > 1 and nfc(c) == c and "\u0345" not in nfd(c)]
    assert len(accented) > 300
    pairs = {(f"Да{nfd(c)[0]}ко", f"Да{c}ко") for c in accented}
    assert Review(*map(list, pairs)).members("edit accents") == pairs


def test_each_composed_letter_survives_its_decomposed_form():
    composed = [c for c in letters("Ll", "Lo") if len(nfd(c)) > 1 and nfc(c) == c][::7]
    pairs = {(nfd(f"ko{c}ma"), f"ko{c}ma") for c in composed}
    assert Review(*map(list, pairs)).members("edit accents") == pairs


@pytest.mark.parametrize(
    ("rule", "before", "after"),
    [
        ("edit case", "İPEK DEMİR", "İpek Demir"),
        ("edit case", "IŞIK YILMAZ", "Işık Yılmaz"),
        ("edit case", "LANGE STRASSE", "Lange Straße"),
        ("edit case", "ΟΔΟΣ ΕΡΜΟΥ", "Οδος Ερμου"),
        ("edit accents", "Ipek Demir", "İpek Demir"),
        ("edit accents", "Can Yilmaz", "Can Yılmaz"),
        ("edit accents", "Lange Strasse", "Lange Straße"),
        ("edit accents", "Андреи Седов", "Андрей Седов"),
        ("edit accents", "Петр Седов", "Пётр Седов"),
        ("edit accents", "Nguyên An", "Nguyễn An"),
        ("edit accents", "احمد علي", "أحمد علي"),
        ("edit accents", "שלום כהן", "שָׁלוֹם כהן"),
        ("edit accents", "Ｓｏｎｙ Music", "Sony Music"),
        ("edit accents", "Head Oﬃce", "Head Office"),
    ],
)
def test_the_sound_form_survives(rule, before, after):
    assert Review([before, after]).members(rule) == {(before, after)}


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        ("edit case", ["İPEK DEMİR", "Ipek Demir"]),
        ("edit case", ["ПЁТР СЕДОВ", "Петр Седов"]),
        ("edit accents", ["かき 商店", "かぎ 商店"]),
        ("edit accents", ["कमल शर्मा", "कमला शर्मा"]),
    ],
)
def test_a_mark_is_not_lost_under_another_name(rule, values):
    assert Review(values).members(rule) == set()


@pytest.mark.parametrize(
    ("rule", "before", "after"),
    [
        ("style case title", "SELİN ÇELİK", "Selin Çelik"),
        ("style case title", "İLKER YILDIZ", "İlker Yıldız"),
        ("style case title", "AYDIN DOĞAN", "Aydın Doğan"),
        ("style case title", "MIHAI ŞERBAN", None),
        ("style case upper", "Ali Yıldız", "ALİ YILDIZ"),
        ("style case upper", "Lange Straße", "LANGE STRASSE"),
        ("style case title", "თბილისი", None),
        ('style program "{A} {A}" -> "{1 title} {2 title}"', "İLKER YILDIZ", "İlker Yıldız"),
    ],
)
def test_a_style_follows_the_language_of_the_value(rule, before, after):
    assert Review([before]).members(rule) == ({(before, after)} if after else set())
