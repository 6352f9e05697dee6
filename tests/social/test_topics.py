import pandas as pd
import pytest

import ripplebook as rb
from ripplebook.social import about
from tests.support.tweets import POSTS


@pytest.mark.parametrize(
    ("options", "ids"),
    [
        ({"hashtags": "#SUN"}, "1234"),
        ({"hashtags": "film, wind"}, "24567"),
        ({"keywords": "solar"}, "1"),
        ({"keywords": ["c++", "太陽"], "hashtags": ["film"]}, "2456"),
        ({"end": "2024-03-01"}, "12"),
        ({"start": "2024-03-02", "end": "2024-03-02 10:00"}, "34"),
        ({"start": pd.Timestamp("2024-03-03 13:00+01:00")}, "7"),
    ],
)
def test_choosing_tweets(table, options, ids):
    assert "".join(about(table(POSTS), **options)["id"]) == ids


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda t: about(t, "winds"), "did you mean 'wind'"),
        (lambda t: about(t, start="01/03/2024"), "start='01/03/2024'"),
        (lambda t: about(t, start="2025-01-01"), "from 2025-01-01 to the end; .* run from 2024-03-01"),
    ],
)
def test_bad_input(table, call, message):
    with pytest.raises(rb.InputError, match=message):
        call(table(POSTS))
