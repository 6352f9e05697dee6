import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ripplebook as rb
from ripplebook.io.money import amount, amounts, currency_of_format


def column(*texts, **options):
    return amounts(texts, [f"row {row}:" for row in range(len(texts))], **options)


AS_TYPED = {
    "$1,200.50": 1200.5, "12,50 €": 12.5, "1 200,50": 1200.5, "1\u202f200,50\xa0€": 1200.5, "1.200,50": 1200.5,
    "Rs. 1,20,000": 120_000, "Rs.500/-": 500, "₹1,00,00,000": 1e7, "CHF 1'200.50": 1200.5, "12,- €": 12, "Free": 0,
    "$ -": 0, "-   €": 0, "5,000": 5000, "1.200 €": 1200, "US$5": 5, "$5 USD": 5, "20 euros": 20, "2.5k": 2500,
    "$1.2M": 1_200_000, "5 kr": 5, "5 Kč": 5, "1e3": 1000, "$.50": 0.5, "0,125": 0.125, "1.125": 1.125, "100元": 100,
    "-0": 0, "1,234,567": 1_234_567, "1.234.567": 1_234_567, "5 MXN": 5, "￥１２．５": 12.5,
}  # fmt: skip


@pytest.mark.parametrize(("text", "value"), AS_TYPED.items())
def test_an_amount_as_it_is_typed(text, value):
    assert amount(text) == value


@pytest.mark.parametrize(
    ("cause", "texts"),
    {
        "negative": ["-5", "($5.00)", "$(5)", "−5 €", "5-", "-$5", "$-5"],
        "no amount": [
            "ask",
            "5-10",
            "1,2,3",
            "5 lakh",
            "5 MIO",
            "$5 €",
            "1e999",
            "inf",
            "12 34",
            "2024-01-02",
            "$",
            "<5",
        ],
        "may be 5000 or 5": ["5.000", "$5.000", "5,000 TND"],
        "blank": ["", " ", "n/a"],
    }.items(),
)
def test_a_bad_amount_is_refused_with_its_cause(cause, texts):
    for text in texts:
        with pytest.raises(rb.InputError, match=cause):
            amount(text)


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,200", "0,5"], [1.2, 0.5]),
        (["1,200", "0.5"], [1200, 0.5]),
        (["1.200", "12,50"], [1200, 12.5]),
        (["1.200", "500"], [1200, 500]),
        (["12.5", "12,50"], [12.5, 12.5]),
    ],
)
def test_the_column_decides_between_decimals_and_thousands(texts, values):
    assert column(*texts)[0] == values


@pytest.mark.parametrize("texts", [["1,200", "3,400"], ["1,234", "5"], ["1,200", "0.5", "0,5"], ["1,200", "1.200"]])
def test_a_column_that_does_not_decide_is_refused(texts):
    with pytest.raises(rb.InputError, match=r"row 0: '1,2..' may be 12"):
        column(*texts)


def test_a_column_has_one_currency():
    values, currency, _ = column("Rs. 5", "", "6 INR", "₹7", "8")
    assert currency == "Rs."
    assert values == pytest.approx([5, math.nan, 6, 7, 8], nan_ok=True)
    for texts in (["$5", "5 €"], ["5 USD", "5 CAD"]):
        with pytest.raises(rb.InputError, match=r"row 1: .* another currency than row 0"):
            column(*texts)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(0, 10**11), min_size=1, max_size=5),
    st.sampled_from([",.", ".,", " ,", "'.", " ."]),
    st.sampled_from(["{}", "${}", "{} €", "INR {}"]),
)
def test_formatted_cents_read_back(cents, marks, pattern):
    texts = [pattern.format(f"{cent / 100:,.2f}".translate(str.maketrans(",.", marks))) for cent in cents]
    assert column(*texts)[0] == [cent / 100 for cent in cents]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text("0123456789.,' -()$€kMe%/Rs", max_size=9))
def test_any_text_is_an_amount_or_refused(text):
    try:
        value = amount(text)
    except rb.InputError:
        return
    assert 0 <= value < math.inf


@pytest.mark.parametrize(
    ("number_format", "currency"),
    {
        '"$"#,##0.00_);[Red]\\("$"#,##0.00\\)': "$",
        "#,##0.00\\ [$€-407]": "€",
        '_-* #,##0\\ "zł"_-': "zł",
        "[$INR]\\ #,##0": "INR",
        "#,##0.00\\ _€": "",
        "[$-409]0.00": "",
        "[RED]0.00E+00": "",
        "General": "",
    }.items(),
)
def test_the_currency_of_a_number_format(number_format, currency):
    assert currency_of_format(number_format) == currency
