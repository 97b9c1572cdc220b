"""Tables of results: their kinds, how they are computed, stored, shown and verified."""
