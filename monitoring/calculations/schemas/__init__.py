"""What each calculation takes and what it stores, as TypedDicts. Each key says its meaning and unit.

These keys are a promise: packages, the API and `grassland calc` publish them. So no key is renamed or
removed, and one that a later release adds is `NotRequired`, because stored results lack it.

A row's optional column may be absent as well as None. `row` and `rows` count from 0 in an input table.
"""
