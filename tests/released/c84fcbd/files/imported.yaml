format: 1
name: W to E
assumptions:
- The line is the path from 'W', at km 0, to 'E' in infra.json, over west, through, east. Speed limits are those
  going up.
- Loop side has the gradients and curves of the line, and 40 km/h is assumed from toe to toe. Its 1100 m are scaled
  to the 1000 m between its toes.
- Most signals stand 20 m before a detector, so that is the overlap_m.
- In the existing layout each main signal is a marker board, and each detector an axle counter.
- Train fast is taken to be a passenger train, on the default curve of mode m.
- 'Train fast: k_dry holds at the line''s confidence level, and the service brake builds up in the longer of t_bs1
  and t_bs2.'
- Stations have no platforms, and no service stops between the ends of the line.
- Signalling times and other rules are the defaults.
- 'Left out: other tracks, with their equipment and the turnouts and crossings to them: apart.'
- 'Left out: routes (2), speed limits for some routes only (1).'
- 'Left out: geometry, loading gauges, sight distances, signalling systems and switch delays.'
- 'Left out: signal and detector names that the case''s name patterns would reject: s1, s2, d1, d2 and 1 more.'
- 'Left out: the start-up and comfort figures and any other effort curves of train fast.'
- 'Left out: gamma_normal_service, k_n_pos and k_n_neg of train fast (guidance curve).'
line:
  tracks:
  - {from_km: 0, to_km: 8, id: main}
  - {from_km: 3, to_km: 4, id: side, loop_of: main, max_kmh: 40}
  speed_limits:
  - {from_km: 0, to_km: 4, kmh: 144}
  - {from_km: 4, to_km: 8, kmh: 90}
  gradients:
  - {from_km: 7, to_km: 8, permille: -5}
  stations:
  - {id: Mid, name: Mid, km: 3.5}
rules: {overlap_m: 20}
trains:
- id: fast
  name: fast
  length_m: 200
  max_kmh: 180
  service_braking_ms2: 0.5
  braking:
    traction_cut_off_s: 0.5
    model: gamma
    emergency_ms2:
    - {from_kmh: 0, ms2: 1.2}
    - {from_kmh: 90, ms2: 1}
    service_ms2:
    - {from_kmh: 0, ms2: 0.8}
    emergency_build_up_s: 2.5
    service_build_up_s: 3
    kdry:
    - {from_kmh: 0, factor: 0.7}
    kwet:
    - {from_kmh: 0, factor: 0.9}
  mass_t: 400
  rotating_mass_percent: 5
  tractive_effort:
  - {kmh: 0, kn: 300}
  - {kmh: 180, kn: 100}
  resistance: {a_n: 3000, b_n_per_kmh: 10, c_n_per_kmh2: 1}
services:
- id: fast
  train: fast
  direction: up
  route:
  - main
- id: fast-stopping
  train: fast
  direction: up
  route:
  - main
  stops:
  - {km: 0, dwell_s: 0}
  - {km: 8, dwell_s: 0}
- id: fast-loops-1
  train: fast
  direction: up
  route:
  - main
  - side
  - main
scenarios:
- {id: A-fast, case: A, leader: fast, follower: fast, headway_s: 180}
