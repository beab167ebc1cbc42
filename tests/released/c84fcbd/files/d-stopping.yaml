# Case D: two equal trains that stop at the same platforms, on a single track run both ways.
# The dwell counts in full, so the blocks are shortest at the platforms. The directions share counters.
format: 1
name: Case D, stopping trains
line:
  tracks:
    - {id: main, from_km: 0, to_km: 12}
  speed_limits:
    - {from_km: 0, to_km: 12, kmh: 120}
  stations:
    - {id: Pa, name: Park, km: 4, platforms: [{track: main, from_km: 3.92, to_km: 4.08}]}
    - {id: Ma, name: Market, km: 8.5, platforms: [{track: main, from_km: 8.42, to_km: 8.58}]}
costs: {marker_board: 1, axle_counter: 4} # in any one unit
trains:
  - id: S
    length_m: 140
    max_kmh: 120
    acceleration_ms2: [[0, 1.0], [50, 0.9], [120, 0.35]]
    service_braking_ms2: 0.8
    braking:
      model: gamma
      emergency_ms2: [[0, 1.3], [100, 1.2]] # steps: from km/h, m/s2
      service_ms2: 1.0
      kdry: 0.82
      kwet: 0.9
      emergency_build_up_s: 1.5
      service_build_up_s: 2.5
services:
  # A stop's km is where the front stands.
  - {id: out, train: S, direction: up, route: [main], stops: [{km: 4.07, dwell_s: 30}, {km: 8.57, dwell_s: 45}]}
  - {id: back, train: S, direction: down, route: [main], stops: [{km: 8.43, dwell_s: 45}, {km: 3.93, dwell_s: 30}]}
scenarios:
  - {id: D-up, case: D, leader: out, follower: out, headway_s: 150}
  - {id: D-down, case: D, leader: back, follower: back, headway_s: 150}
