# Case B: a stopping and a non-stop train on the same track.
# The gap between them changes along the line, so each headway is measured where the gap is least.
format: 1
name: Case B, mixed traffic
line:
  tracks:
    - {id: main, from_km: 0, to_km: 22}
  speed_limits:
    - {from_km: 0, to_km: 22, kmh: 160}
    - {from_km: 14, to_km: 15, kmh: 100} # where limits overlap the lowest holds
  stations:
    - {id: Mi, name: Middle, km: 11, platforms: [{track: main, from_km: 10.8, to_km: 11.01}]}
rules:
  exit_board_m: 80 # a fixed board this far beyond each platform
trains:
  - id: IC
    length_m: 200
    max_kmh: 160
    acceleration_ms2: 0.5
    service_braking_ms2: 0.5
    braking: {model: lambda, percentage: 150, position: passenger_P}
  - id: RE # described by its forces
    length_m: 100
    max_kmh: 140
    mass_t: 190
    rotating_mass_percent: 8
    tractive_effort: [[0, 170], [40, 170], [80, 90], [140, 50]] # km/h, kN
    resistance: {a_n: 2000, b_n_per_kmh: 15, c_n_per_kmh2: 0.45}
    service_braking_ms2: 0.7
    braking: {model: lambda, percentage: 170, position: passenger_P}
services:
  - {id: intercity, train: IC, direction: up, route: [main]}
  - {id: regional, train: RE, direction: up, route: [main], stops: [{station: Mi, dwell_s: 40}]}
scenarios:
  # The stopping train falls back, so it is nearest at the start.
  - {id: B-start, case: B_start, leader: intercity, follower: regional, at_km: 0, headway_s: 100}
  # The non-stop train catches up, so it is nearest at the end.
  - {id: B-end, case: B_end, leader: regional, follower: intercity, at_km: 22, headway_s: 120}
