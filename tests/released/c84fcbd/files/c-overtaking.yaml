# Case C: a freight train is overtaken in a passing loop, then follows the passenger train out.
format: 1
name: Case C, overtaking
line:
  tracks:
    - {id: main, from_km: 0, to_km: 24}
    - {id: loop, loop_of: main, from_km: 12, to_km: 13.2, max_kmh: 80} # from toe to toe
  speed_limits:
    - {from_km: 0, to_km: 24, kmh: 160}
  stations:
    - {id: Lo, name: Loop, km: 12.6}
trains:
  - id: IC
    length_m: 200
    max_kmh: 160
    acceleration_ms2: 0.5
    service_braking_ms2: 0.5
    braking: {model: simple, deceleration_ms2: 0.7, permitted_delay_s: 8, indication_delay_s: 5}
  - id: freight
    length_m: 740
    max_kmh: 100
    acceleration_ms2: [[0, 0.25], [100, 0.1]] # km/h, m/s2
    service_braking_ms2: 0.3
    braking: {model: simple, deceleration_ms2: 0.45, permitted_delay_s: 18, indication_delay_s: 9}
services:
  - {id: intercity, train: IC, direction: up, route: [main]}
  # At its stop the train must stand between the fouling counter (km 12.1) and the exit board (km 13.05).
  - {id: freight, train: freight, direction: up, route: [main, loop, main], stops: [{km: 13, dwell_s: 240}]}
scenarios:
  # Naming the station measures each headway at the toe of the turnout concerned.
  - {id: C-end, case: C_end, leader: freight, follower: intercity, station: Lo, headway_s: 140}
  # From the passenger train passing the toe until the freight train moves off.
  - id: C-start
    case: C_start
    leader: intercity
    follower: freight
    station: Lo
    measure: departure
    headway_s: 35
