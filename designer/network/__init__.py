"""The track graph, the routes over it, and its equipment.

- A *road* is one track, or several that joints put end to end. It has one coordinate throughout, so joints
  and chainage breaks go no further than `roads.py`. The same holds for loops and crossovers in `topology.py`.
- An *element* is a turnout or a crossing. Its *limits* are its toe and its fouling points.
- A *gap* is the plain track between elements, buffer stops and open ends.
- A *move* is a service's way from where it enters, starts or reverses to where it leaves, ends or reverses.
  Its *route* is a list of legs over roads, with a distance of its own from 0.

Positions are whole millimetres, so that equality is exact.
"""
