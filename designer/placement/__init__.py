"""The layout of least cost.

A *stretch* is the track from the boards that are given, fixed or kept, to the next given board. Its *sites*
are the whole metres where a board may stand. A *target* is the headway that a scenario is held to.

1. `problem` cuts the network into stretches. For each site it works out when the follower needs a board
   there, and when the leader frees that board's counter. Both rise along the stretch, so under any targets
   the longest block from a site is a binary search.
2. `solving` finds the cheapest chain of such blocks. Stretches of opposite directions can share counters, so
   those on the same track are solved together, as one *part*. Parts are independent, and their costs add up.
   Where the required headways cannot be met, the *goals* say which targets are eased, and by how much.
3. `explaining` gives each board its reason and range, and each missed scenario its cause.
"""
