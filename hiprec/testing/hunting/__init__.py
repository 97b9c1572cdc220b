"""`assert_accurate`: the search for the worst input of a function, and the verdicts along the way."""
