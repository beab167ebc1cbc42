# A single line with a crossing loop, where trains of opposite directions meet.
format: 1
name: Single line
line:
  tracks:
    - {id: main, from_km: 0, to_km: 18}
    - {id: loop, loop_of: main, from_km: 8.5, to_km: 9.5, max_kmh: 60}
  speed_limits:
    - {from_km: 0, to_km: 18, kmh: 120}
  stations:
    - id: Cr
      name: Crossing
      km: 9
      platforms:
        - {track: main, from_km: 8.9, to_km: 9.1}
        - {track: loop, from_km: 8.9, to_km: 9.1}
trains:
  - id: EMU
    length_m: 160
    max_kmh: 160
    acceleration_ms2: [[0, 1.0], [50, 0.9], [160, 0.25]]
    service_braking_ms2: 0.7
    braking: {model: gamma, emergency_ms2: 1.2, service_ms2: 0.95, kdry: 0.82, kwet: 0.9,
              emergency_build_up_s: 1.5, service_build_up_s: 2.5}
services:
  - {id: east, train: EMU, direction: up, route: [main], stops: [{platform: main, dwell_s: 60}]}
  - {id: west, train: EMU, direction: down, route: [main, loop, main], stops: [{platform: loop, dwell_s: 60}]}
scenarios:
  # From one train's arrival to the other's departure on to the track that it came by.
  - {id: east-leaves, case: opposing, station: Cr, leader: west, follower: east, headway_s: 30}
  - {id: west-leaves, case: opposing, station: Cr, leader: east, follower: west, headway_s: 30}
  # Trains of one direction follow each other, and the two directions share counters.
  - {id: following-east, case: D, leader: east, follower: east, headway_s: 240}
  - {id: following-west, case: D, leader: west, follower: west, headway_s: 240}
