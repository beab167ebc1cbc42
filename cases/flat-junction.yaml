# A flat junction: trains for the branch cross the down main line on a diamond.
format: 1
name: Flat junction
line:
  tracks:
    - {id: up, from_km: 0, to_km: 14}
    - {id: down, from_km: 0, to_km: 14}
    # The branch has kilometres of its own, which start at the junction.
    - {id: branch-out, chainage: branch, from_km: 0, to_km: 6}
    - {id: branch-in, chainage: branch, from_km: 0, to_km: 6}
  turnouts:
    # A train that runs `facing` can turn on to the branch, at its `branch_end`.
    - {id: P1, track: up, km: 7, facing: up, branch: branch-out, branch_end: from, max_kmh: 80}
    - {id: P2, track: down, km: 7, facing: up, branch: branch-in, branch_end: from, max_kmh: 80}
  crossings:
    - {id: K1, track: down, km: 7.22, other: branch-out, other_km: 0.22, fouling_m: 60}
  speed_limits:
    - {from_km: 0, to_km: 14, kmh: 160}
    - {chainage: branch, from_km: 0, to_km: 6, kmh: 100}
  stations:
    - {id: Jn, name: Junction, km: 7}
    - {id: Br, name: Branch, chainage: branch, km: 3}
trains:
  - id: EMU
    length_m: 160
    max_kmh: 160
    acceleration_ms2: [[0, 1.0], [50, 0.9], [160, 0.25]]
    service_braking_ms2: 0.7
    braking: {model: gamma, emergency_ms2: 1.2, service_ms2: 0.95, kdry: 0.82, kwet: 0.9,
              emergency_build_up_s: 1.5, service_build_up_s: 2.5}
  - id: freight
    length_m: 600
    max_kmh: 100
    acceleration_ms2: [[0, 0.3], [50, 0.22], [100, 0.1]]
    service_braking_ms2: 0.35
    braking: {model: lambda, percentage: 100, position: freight_P}
services:
  - {id: main-up, train: EMU, direction: up, route: [up]}
  - {id: main-down, train: EMU, direction: down, route: [down]}
  - {id: to-branch, train: freight, direction: up, route: [up, branch-out]}
  - {id: from-branch, train: freight, direction: down, route: [branch-in, down]}
scenarios:
  - {id: up, case: A, leader: main-up, follower: main-up, headway_s: 120}
  - {id: down, case: A, leader: main-down, follower: main-down, headway_s: 120}
  - {id: diverging, case: junction, element: P1, leader: to-branch, follower: main-up, headway_s: 140}
  - {id: merging, case: junction, element: P2, leader: main-down, follower: from-branch, headway_s: 130}
  - {id: crossing, case: junction, element: K1, leader: to-branch, follower: main-down, headway_s: 120}
