# A whole scheme of 40 km: a terminus, a short-turning service, a flat junction and a single-line branch.
# It also has a tunnel, a level crossing and a chainage break. The railway is invented.
#
#            Harbour          Mill       break           Junction
#   up1   |==[1]==X==========[1]===X======+== up2 =========+============== open end
#   down1 |==[2]==X==========[2]==========+== down2 =====X==\============= open end
#                                                            \== branch ==(Vale)==[Quarry]|
format: 1
name: Whole scheme
line:
  tracks:
    - {id: up1, from_km: 0, to_km: 16}
    - {id: down1, from_km: 0, to_km: 16}
    # At km 16 the kilometres jump to 101.2.
    - {id: up2, chainage: east, from_km: 101.2, to_km: 113.2}
    - {id: down2, chainage: east, from_km: 101.2, to_km: 113.2}
    - {id: branch, chainage: branch, from_km: 0, to_km: 12}
    - {id: vale, loop_of: branch, from_km: 5.5, to_km: 6.4, max_kmh: 60}
  joints:
    - {track: up1, end: to, other: up2, other_end: from}
    - {track: down1, end: to, other: down2, other_end: from}
  crossovers:
    - {id: H1, from_track: up1, from_km: 0.5, to_track: down1, to_km: 0.62, max_kmh: 50}
    - {id: H2, from_track: down1, from_km: 0.68, to_track: up1, to_km: 0.8, max_kmh: 50}
    - {id: M1, from_track: down1, from_km: 10.3, to_track: up1, to_km: 10.45, max_kmh: 60}
    - {id: J1, from_track: up2, from_km: 106, to_track: down2, to_km: 106.2, max_kmh: 80}
  turnouts:
    - {id: J2, track: down2, km: 106.3, facing: up, branch: branch, branch_end: from, max_kmh: 80}
  buffer_stops:
    - {track: up1, end: from}
    - {track: down1, end: from}
    - {track: branch, end: to}
  speed_limits:
    - {from_km: 0, to_km: 1, kmh: 60}
    - {from_km: 1, to_km: 16, kmh: 140}
    - {chainage: east, from_km: 101.2, to_km: 113.2, kmh: 160}
    - {chainage: branch, from_km: 0, to_km: 12, kmh: 100}
  gradients:
    - {from_km: 3, to_km: 6, permille: 10}
    - {from_km: 12, to_km: 16, permille: -4}
    - {chainage: branch, from_km: 7, to_km: 11, permille: 12}
  stations:
    - id: Ha
      name: Harbour
      km: 0.05
      platforms: [{name: "1", track: up1, from_km: 0.05, to_km: 0.25}, {name: "2", track: down1, from_km: 0.05, to_km: 0.25}]
    - id: Mi
      name: Mill
      km: 10.9
      platforms: [{name: "1", track: up1, from_km: 10.8, to_km: 11}, {name: "2", track: down1, from_km: 10.8, to_km: 11}]
    - {id: Jn, name: Junction, chainage: east, km: 106.3}
    - id: Va
      name: Vale
      chainage: branch
      km: 5.95
      platforms: [{name: "1", track: branch, from_km: 5.85, to_km: 6.05}, {name: "2", track: vale, from_km: 5.85, to_km: 6.05}]
    - {id: Qu, name: Quarry, chainage: branch, km: 11.95, platforms: [{track: branch, from_km: 11.75, to_km: 11.95}]}
rules:
  no_stop_zones:
    - {from_km: 4.2, to_km: 5.1, reason: tunnel}
    - {chainage: east, from_km: 103.4, to_km: 103.42, reason: level crossing}
trains:
  - id: EMU
    length_m: 160
    max_kmh: 160
    acceleration_ms2: [[0, 1.0], [50, 0.9], [160, 0.25]]
    service_braking_ms2: 0.7
    braking: {model: gamma, emergency_ms2: 1.2, service_ms2: 0.95, kdry: 0.82, kwet: 0.9,
              emergency_build_up_s: 1.5, service_build_up_s: 2.5}
services:
  - {id: fast-out, train: EMU, direction: up, route: [up1, up2],
     stops: [{station: Ha, platform: "1", dwell_s: 60, starts: true}]}
  - {id: fast-in, train: EMU, direction: down, route: [down2, down1, H1, up1],
     stops: [{station: Ha, platform: "1", dwell_s: 60, ends: true}]}
  # It turns short at Mill, and goes back over the crossover.
  - id: shuttle
    train: EMU
    direction: up
    route: [down1, H2, up1, M1, down1]
    stops:
      - {station: Ha, platform: "2", dwell_s: 60, starts: true}
      - {station: Mi, platform: "1", dwell_s: 240, reverses: true}
      - {station: Ha, platform: "2", dwell_s: 60, ends: true}
  - id: branch-out
    train: EMU
    direction: up
    route: [down1, H2, up1, up2, J1, down2, branch]
    stops:
      - {station: Ha, platform: "2", dwell_s: 60, starts: true}
      - {station: Mi, platform: "1", dwell_s: 30}
      - {station: Va, platform: "1", dwell_s: 60}
      - {station: Qu, platform: branch, dwell_s: 120, ends: true}
  - id: branch-in
    train: EMU
    direction: down
    route: [branch, vale, branch, down2, down1]
    stops:
      - {station: Qu, platform: branch, dwell_s: 120, starts: true}
      - {station: Va, platform: "2", dwell_s: 60}
      - {station: Mi, platform: "2", dwell_s: 30}
      - {station: Ha, platform: "2", dwell_s: 60, ends: true}
scenarios:
  - {id: line-out, case: A, leader: fast-out, follower: fast-out, from_km: 1.5, headway_s: 120}
  - {id: line-in, case: A, leader: fast-in, follower: fast-in, at_track: down2, from_km: 101.2, headway_s: 120}
  - {id: stopping-out, case: D, leader: branch-out, follower: branch-out, at_track: up1, from_km: 1.5, to_km: 16, headway_s: 180}
  - {id: stopping-in, case: D, leader: branch-in, follower: branch-in, at_track: down1, from_km: 1.5, headway_s: 180}
  - {id: harbour, case: reoccupation, station: Ha, leader: fast-out, follower: fast-in, headway_s: 190}
  - {id: mill, case: reoccupation, station: Mi, leader: shuttle, follower: branch-out, at_track: up1, from_km: 1.5, to_km: 16, headway_s: 180}
  - {id: crossing, case: junction, element: J2, leader: branch-out, follower: fast-in, headway_s: 100}
  - {id: merging, case: junction, element: J2, leader: fast-in, follower: branch-in, headway_s: 100}
  - {id: vale, case: opposing, station: Va, leader: branch-in, follower: branch-out, headway_s: 30}
