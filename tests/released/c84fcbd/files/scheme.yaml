# Every kind of key that the first release has, on a short line.
format: 1
name: Næstved test line
assumptions: [The loop is level.]
line:
  tracks:
    - {id: main, from_km: 0, to_km: 14}
    - {id: loop, loop_of: main, from_km: 7, to_km: 8.2, max_kmh: 80}
  speed_limits:
    - {from_km: 0, to_km: 14, kmh: 140}
    - {from_km: 10, to_km: 10.6, kmh: 110, track: main, direction: up}
  gradients:
    - {from_km: 1, to_km: 2.5, permille: -6}
  curves:
    - {from_km: 10, to_km: 10.6, radius_m: 900}
  stations:
    - {id: Hø, name: Højby, km: 4, platforms: [{track: main, from_km: 3.8, to_km: 4.01}]}
    - {id: "07", name: =Loop, km: 7.6}
signalling:
  route_setting_s: 7
  release_s: 3.5
  national_values: {v_nvrel_kmh: 30, kv_int_freight: [[0, 0.75], [80, 0.7]]}
systems:
  moving_block: {no_stop_zones: [{from_km: 11.5, to_km: 11.8}]}
rules:
  overlap_m: 60
  exit_board_m: 80
  no_board_zones: [{from_km: 11.5, to_km: 11.8, reason: "tunnel, east"}]
  fixed_boards: [{track: main, direction: up, km: 12.5}]
  board_name: "S-{station}-{serial:02}"
costs: {marker_board: 2, axle_counter: 1.5}
trains:
  - id: IC
    name: Intercity
    length_m: 200
    max_kmh: 140
    acceleration_ms2: [[0, 0.7], [140, 0.3]]
    service_braking_ms2: 0.5
    braking: {model: lambda, percentage: 150, position: passenger_P}
  - id: RE
    length_m: 100
    max_kmh: 120
    mass_t: 190
    rotating_mass_percent: 8
    tractive_effort: [[0, 170], [40, 170], [80, 90], [140, 50]]
    resistance: {a_n: 2000, b_n_per_kmh: 15, c_n_per_kmh2: 0.45}
    service_braking_ms2: 0.6
    braking:
      model: gamma
      emergency_ms2: [[0, 1.3], [100, 1.2]]
      service_ms2: 1.0
      kdry_by_confidence: [{m_nvebcl: 9, kdry: 0.82}]
      kwet: 0.9
      emergency_build_up_s: 1.5
      service_build_up_s: 2.5
  - id: freight
    length_m: 600
    max_kmh: 90
    acceleration_ms2: 0.2
    service_braking_ms2: 0.3
    reports_integrity: false
    braking: {model: simple, deceleration_ms2: 0.45, permitted_delay_s: 18, indication_delay_s: 9}
services:
  - {id: fast, train: IC, direction: up, route: [main], supplement_percent: 3}
  - {id: local, train: RE, direction: up, route: [main], stops: [{station: Hø, dwell_s: 40, min_dwell_s: 25}]}
  - {id: goods, train: freight, direction: up, route: [main, loop, main], stops: [{km: 8, dwell_s: 300}]}
scenarios:
  - {id: A, case: A, leader: fast, follower: fast, headway_s: 140, tolerance_s: 10, group: open, weight: 2}
  - {id: B, case: B_start, leader: fast, follower: local, at_km: 0, headway_s: 110, curve: permitted}
  - {id: C-end, case: C_end, leader: goods, follower: fast, station: "07", headway_s: 150, extra_release_s: 2}
  - {id: C-start, case: C_start, leader: fast, follower: goods, station: "07", measure: departure, headway_s: 45}
  - {id: D, case: D, leader: local, follower: local, headway_s: 190, from_km: 1, to_km: 7}
timetable:
  period_s: 1500
  departures: [{service: goods, at_s: 0}, {service: fast, at_s: 380}, {service: local, at_s: 900}]
disturbances:
  - {entry_delay_s: {distribution: weibull, shape: 0.85, scale: 70}}
  - {train: RE, dwell_s: {distribution: exponential, mean: 20, probability: 0.3}}
  - {service: goods, running_percent: {distribution: measured, values: [0, 2, 2.5, 9]}}
