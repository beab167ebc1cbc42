# A terminus with two platforms, where trains reverse.
# The crossovers lie close together, so one block crosses both and is released section by section.
format: 1
name: Terminus
line:
  tracks:
    - {id: in, from_km: 0, to_km: 6}
    - {id: out, from_km: 0, to_km: 6}
  crossovers:
    # A train that runs up goes from `from_track` to `to_track`.
    - {id: X1, from_track: in, from_km: 5.2, to_track: out, to_km: 5.32, max_kmh: 50}
    - {id: X2, from_track: out, from_km: 5.38, to_track: in, to_km: 5.5, max_kmh: 50}
  buffer_stops:
    - {track: in, end: to}
    - {track: out, end: to}
  speed_limits:
    - {from_km: 0, to_km: 5, kmh: 120}
    - {from_km: 5, to_km: 6, kmh: 60}
  stations:
    - id: Te
      name: Terminus
      km: 5.95
      platforms:
        - {name: "1", track: in, from_km: 5.75, to_km: 5.95}
        - {name: "2", track: out, from_km: 5.75, to_km: 5.95}
trains:
  - id: EMU
    length_m: 160
    max_kmh: 160
    acceleration_ms2: [[0, 1.0], [50, 0.9], [160, 0.25]]
    service_braking_ms2: 0.7
    braking: {model: gamma, emergency_ms2: 1.2, service_ms2: 0.95, kdry: 0.82, kwet: 0.9,
              emergency_build_up_s: 1.5, service_build_up_s: 2.5}
services:
  - {id: at-1, train: EMU, direction: up, route: [in, X2, out],
     stops: [{station: Te, platform: "1", dwell_s: 300, reverses: true}]}
  - {id: at-2, train: EMU, direction: up, route: [in, X1, out],
     stops: [{station: Te, platform: "2", dwell_s: 300, reverses: true}]}
scenarios:
  # From one train's departure to the next one's arrival at the same platform.
  - {id: platform-1, case: reoccupation, station: Te, leader: at-1, follower: at-1, headway_s: 200}
  - {id: platform-2, case: reoccupation, station: Te, leader: at-2, follower: at-2, headway_s: 200}
  # On the open line, inward and outward.
  - {id: line, case: D, leader: at-1, follower: at-1, to_km: 5, headway_s: 120}
