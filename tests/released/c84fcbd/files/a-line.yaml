# Case A: two equal non-stop trains on open line.
# The longest block is the same wherever speed and gradient are, so here the descent takes shorter ones.
format: 1
name: Case A, open line
line:
  tracks:
    - {id: main, from_km: 0, to_km: 30}
  speed_limits:
    - {from_km: 0, to_km: 30, kmh: 160}
  gradients:
    - {from_km: 12, to_km: 20, permille: -12} # downhill going up the kilometres; a gap is level
  stations: # these only lend their names to the equipment
    - {id: We, name: West, km: 0}
    - {id: Ea, name: East, km: 30}
rules:
  no_board_zones:
    - {from_km: 21.5, to_km: 23, reason: tunnel}
trains:
  - id: IC
    length_m: 200
    max_kmh: 160
    acceleration_ms2: 0.5 # on level track
    service_braking_ms2: 0.5 # how it is driven
    braking: {model: lambda, percentage: 150, position: passenger_P} # how ETCS supervises it
services:
  - {id: intercity, train: IC, direction: up, route: [main]}
scenarios:
  - {id: A, case: A, leader: intercity, follower: intercity, headway_s: 150}
