# Næstved to Nykøbing Falster, as in naestved-nykobing, with assumed crossovers at its stations.
#
# It reconstructs the case study of Vignali et al. (2020).
# The paper gives the requirements, the system times and the trains' lengths and starting accelerations. It
# gives no gradients, turnout positions or brake data. Every value is marked: "paper", "published" (line
# kilometres from German Wikipedia, "Bahnstrecke Ringsted-Rødby Færge") or "assumed". Do not build from it.
format: 1
name: Næstved - Nykøbing Falster (reconstruction, with crossovers)
assumptions:
  - This is a reconstruction. Gradients, turnouts, platforms, stopping points and all brake data are assumed.
  - The crossovers, their speed, the trains over them and those trains' headways are assumed. The paper has none.
  - Double track is carried on to km 149, so that trains can leave the loops at Nykøbing F.
  - Each row of the paper's Table 1 has its case C requirements at the station where the row ends.
  - The national values are the defaults, except that the service brake is not used for targets.

line:
  tracks:
    # Double track, each track run both ways (paper). The start is published, the end assumed.
    - {id: "1", from_km: 90.7, to_km: 149}
    - {id: "2", from_km: 90.7, to_km: 149}
    # Assumed: a loop on each track, 1,800 m from toe to toe and centred on the station.
    # The paper gives 100 km/h for Vordingborg; it is assumed for the others.
    - {id: Lu1, loop_of: "1", from_km: 105.7, to_km: 107.5, max_kmh: 100}
    - {id: Lu2, loop_of: "2", from_km: 105.7, to_km: 107.5, max_kmh: 100}
    - {id: Vo1, loop_of: "1", from_km: 117.2, to_km: 119, max_kmh: 100}
    - {id: Vo2, loop_of: "2", from_km: 117.2, to_km: 119, max_kmh: 100}
    - {id: Or1, loop_of: "1", from_km: 126.4, to_km: 128.2, max_kmh: 100}
    - {id: Or2, loop_of: "2", from_km: 126.4, to_km: 128.2, max_kmh: 100}
    - {id: Nf1, loop_of: "1", from_km: 145.4, to_km: 147.2, max_kmh: 100}
    - {id: Nf2, loop_of: "2", from_km: 145.4, to_km: 147.2, max_kmh: 100}
  crossovers:
    # Assumed: a pair at each station with loops, ending 500 m before the loops.
    - {id: LuA, from_track: "1", from_km: 104.7, to_track: "2", to_km: 104.9, max_kmh: 100}
    - {id: LuB, from_track: "2", from_km: 105.0, to_track: "1", to_km: 105.2, max_kmh: 100}
    - {id: VoA, from_track: "1", from_km: 116.2, to_track: "2", to_km: 116.4, max_kmh: 100}
    - {id: VoB, from_track: "2", from_km: 116.5, to_track: "1", to_km: 116.7, max_kmh: 100}
    - {id: OrA, from_track: "1", from_km: 125.4, to_track: "2", to_km: 125.6, max_kmh: 100}
    - {id: OrB, from_track: "2", from_km: 125.7, to_track: "1", to_km: 125.9, max_kmh: 100}
    - {id: NfA, from_track: "1", from_km: 144.4, to_track: "2", to_km: 144.6, max_kmh: 100}
    - {id: NfB, from_track: "2", from_km: 144.7, to_track: "1", to_km: 144.9, max_kmh: 100}
  speed_limits:
    - {from_km: 90.7, to_km: 149, kmh: 200} # paper; assumed to hold throughout
  gradients:
    # Assumed in place, length and sign. Each is within the published steepest gradient of its section.
    - {from_km: 98, to_km: 101, permille: 5}
    - {from_km: 109.5, to_km: 112.5, permille: -5}
    - {from_km: 121.5, to_km: 123.7, permille: 8} # up to the Storstrøm bridge
    - {from_km: 123.7, to_km: 125.9, permille: -8}
    - {from_km: 133, to_km: 135, permille: 6}
    - {from_km: 138, to_km: 142, permille: -3}
  stations:
    # Kilometres are published. Abbreviations other than Lu are assumed, and so are the 360 m platforms.
    - {id: Næ, name: Næstved, km: 90.7}
    - {id: Lu, name: Lundby, km: 106.6}
    - id: Vo
      name: Vordingborg
      km: 118.1
      platforms:
        - {track: "1", from_km: 117.92, to_km: 118.28}
        - {track: "2", from_km: 117.92, to_km: 118.28}
    - id: Or
      name: Orehoved
      km: 127.3
      platforms:
        - {track: "1", from_km: 127.12, to_km: 127.48}
        - {track: "2", from_km: 127.12, to_km: 127.48}
    - {id: Nv, name: Nørre Alslev, km: 132.3}
    - {id: Ek, name: Eskilstrup, km: 136.8}
    - id: Nf
      name: Nykøbing F
      km: 146.3
      platforms:
        - {track: "1", from_km: 146.12, to_km: 146.48}
        - {track: "2", from_km: 146.12, to_km: 146.48}

signalling:
  route_setting_s: 8 # paper
  route_setting_points_s: 15 # paper
  release_s: 4 # paper
  specification: 3.4.0 # assumed: it fits the paper's 5 s between the indication and permitted curves
  national_values:
    q_nvsbtsmperm: false # assumed

rules:
  exit_board_m: 80 # the paper's example; all other rules are assumed at their defaults

trains:
  - id: ET
    name: Passenger multiple unit
    length_m: 350 # paper
    max_kmh: 200 # paper
    acceleration_ms2: [[0, 0.78], [60, 0.7], [120, 0.4], [200, 0.15]] # paper at rest, assumed above
    service_braking_ms2: 0.6 # assumed
    braking: # all assumed
      model: gamma
      emergency_ms2: [[0, 1.2], [160, 1.05]]
      service_ms2: [[0, 0.9], [160, 0.8]]
      kdry: 0.8
      kwet: 0.9
      emergency_build_up_s: 2.5
      service_build_up_s: 3.5
  - id: EG
    name: Freight train
    length_m: 1000 # paper
    max_kmh: 100 # assumed
    acceleration_ms2: [[0, 0.22], [50, 0.18], [100, 0.09]] # paper at rest, assumed above
    service_braking_ms2: 0.35 # assumed
    braking: {model: lambda, percentage: 100, position: freight_P} # assumed

# Assumed: ET stops at the end of the platform, EG 30 m short of the loop's exit board, and the dwell times.
services:
  - {id: ET-1-up, train: ET, direction: up, route: ["1"]}
  - {id: ET-Vo-1-up, train: ET, direction: up, route: ["1"], stops: [{km: 118.28, dwell_s: 60}]}
  - {id: ET-Or-1-up, train: ET, direction: up, route: ["1"], stops: [{km: 127.48, dwell_s: 60}]}
  - {id: ET-Nf-1-up, train: ET, direction: up, route: ["1"], stops: [{km: 146.48, dwell_s: 60}]}
  - {id: EG-Lu-1-up, train: EG, direction: up, route: ["1", Lu1, "1"], stops: [{km: 107.32, dwell_s: 300}]}
  - {id: EG-Vo-1-up, train: EG, direction: up, route: ["1", Vo1, "1"], stops: [{km: 118.82, dwell_s: 300}]}
  - {id: EG-Or-1-up, train: EG, direction: up, route: ["1", Or1, "1"], stops: [{km: 128.02, dwell_s: 300}]}
  - {id: EG-Nf-1-up, train: EG, direction: up, route: ["1", Nf1, "1"], stops: [{km: 147.02, dwell_s: 300}]}
  - {id: ET-1-down, train: ET, direction: down, route: ["1"]}
  - {id: ET-Vo-1-down, train: ET, direction: down, route: ["1"], stops: [{km: 117.92, dwell_s: 60}]}
  - {id: ET-Or-1-down, train: ET, direction: down, route: ["1"], stops: [{km: 127.12, dwell_s: 60}]}
  - {id: ET-Nf-1-down, train: ET, direction: down, route: ["1"], stops: [{km: 146.12, dwell_s: 60}]}
  - {id: EG-Lu-1-down, train: EG, direction: down, route: ["1", Lu1, "1"], stops: [{km: 105.88, dwell_s: 300}]}
  - {id: EG-Vo-1-down, train: EG, direction: down, route: ["1", Vo1, "1"], stops: [{km: 117.38, dwell_s: 300}]}
  - {id: EG-Or-1-down, train: EG, direction: down, route: ["1", Or1, "1"], stops: [{km: 126.58, dwell_s: 300}]}
  - {id: EG-Nf-1-down, train: EG, direction: down, route: ["1", Nf1, "1"], stops: [{km: 145.58, dwell_s: 300}]}
  - {id: ET-2-up, train: ET, direction: up, route: ["2"]}
  - {id: ET-Vo-2-up, train: ET, direction: up, route: ["2"], stops: [{km: 118.28, dwell_s: 60}]}
  - {id: ET-Or-2-up, train: ET, direction: up, route: ["2"], stops: [{km: 127.48, dwell_s: 60}]}
  - {id: ET-Nf-2-up, train: ET, direction: up, route: ["2"], stops: [{km: 146.48, dwell_s: 60}]}
  - {id: EG-Lu-2-up, train: EG, direction: up, route: ["2", Lu2, "2"], stops: [{km: 107.32, dwell_s: 300}]}
  - {id: EG-Vo-2-up, train: EG, direction: up, route: ["2", Vo2, "2"], stops: [{km: 118.82, dwell_s: 300}]}
  - {id: EG-Or-2-up, train: EG, direction: up, route: ["2", Or2, "2"], stops: [{km: 128.02, dwell_s: 300}]}
  - {id: EG-Nf-2-up, train: EG, direction: up, route: ["2", Nf2, "2"], stops: [{km: 147.02, dwell_s: 300}]}
  - {id: ET-2-down, train: ET, direction: down, route: ["2"]}
  - {id: ET-Vo-2-down, train: ET, direction: down, route: ["2"], stops: [{km: 117.92, dwell_s: 60}]}
  - {id: ET-Or-2-down, train: ET, direction: down, route: ["2"], stops: [{km: 127.12, dwell_s: 60}]}
  - {id: ET-Nf-2-down, train: ET, direction: down, route: ["2"], stops: [{km: 146.12, dwell_s: 60}]}
  - {id: EG-Lu-2-down, train: EG, direction: down, route: ["2", Lu2, "2"], stops: [{km: 105.88, dwell_s: 300}]}
  - {id: EG-Vo-2-down, train: EG, direction: down, route: ["2", Vo2, "2"], stops: [{km: 117.38, dwell_s: 300}]}
  - {id: EG-Or-2-down, train: EG, direction: down, route: ["2", Or2, "2"], stops: [{km: 126.58, dwell_s: 300}]}
  - {id: EG-Nf-2-down, train: EG, direction: down, route: ["2", Nf2, "2"], stops: [{km: 145.58, dwell_s: 300}]}
  # Assumed: trains that change tracks at Vordingborg.
  - {id: ET-1-2-up, train: ET, direction: up, route: ["1", VoA, "2"]}
  - {id: ET-1-2-down, train: ET, direction: down, route: ["1", VoB, "2"]}

# Table 1 of the paper, for each track and direction: technical headways, and 15 s of tolerance.
# The first scenario of each kind carries an anchor (&), which the others take their terms from (<<).
scenarios:
  # Case A: ET behind ET, section by section.
  - &line {id: A-NæLu-1-up, leader: ET-1-up, follower: ET-1-up, from_km: 90.7, to_km: 106.6,
     case: A, headway_s: 165, tolerance_s: 15, curve: permitted, extra_release_s: 5}
  - {<<: *line, id: A-LuVo-1-up, leader: ET-1-up, follower: ET-1-up, from_km: 106.6, to_km: 118.1}
  - {<<: *line, id: A-VoOr-1-up, leader: ET-1-up, follower: ET-1-up, from_km: 118.1, to_km: 127.3}
  - {<<: *line, id: A-OrNf-1-up, leader: ET-1-up, follower: ET-1-up, from_km: 127.3, to_km: 149}
  - {<<: *line, id: A-NæLu-1-down, leader: ET-1-down, follower: ET-1-down, from_km: 90.7, to_km: 106.6}
  - {<<: *line, id: A-LuVo-1-down, leader: ET-1-down, follower: ET-1-down, from_km: 106.6, to_km: 118.1}
  - {<<: *line, id: A-VoOr-1-down, leader: ET-1-down, follower: ET-1-down, from_km: 118.1, to_km: 127.3}
  - {<<: *line, id: A-OrNf-1-down, leader: ET-1-down, follower: ET-1-down, from_km: 127.3, to_km: 149}
  - {<<: *line, id: A-NæLu-2-up, leader: ET-2-up, follower: ET-2-up, from_km: 90.7, to_km: 106.6}
  - {<<: *line, id: A-LuVo-2-up, leader: ET-2-up, follower: ET-2-up, from_km: 106.6, to_km: 118.1}
  - {<<: *line, id: A-VoOr-2-up, leader: ET-2-up, follower: ET-2-up, from_km: 118.1, to_km: 127.3}
  - {<<: *line, id: A-OrNf-2-up, leader: ET-2-up, follower: ET-2-up, from_km: 127.3, to_km: 149}
  - {<<: *line, id: A-NæLu-2-down, leader: ET-2-down, follower: ET-2-down, from_km: 90.7, to_km: 106.6}
  - {<<: *line, id: A-LuVo-2-down, leader: ET-2-down, follower: ET-2-down, from_km: 106.6, to_km: 118.1}
  - {<<: *line, id: A-VoOr-2-down, leader: ET-2-down, follower: ET-2-down, from_km: 118.1, to_km: 127.3}
  - {<<: *line, id: A-OrNf-2-down, leader: ET-2-down, follower: ET-2-down, from_km: 127.3, to_km: 149}
  # Case C at end: ET behind an EG that turns into the loop.
  - &arrival {id: Cend-Lu-1-up, leader: EG-Lu-1-up, follower: ET-1-up, station: Lu,
     case: C_end, headway_s: 130, tolerance_s: 15, curve: permitted, extra_release_s: 5}
  - {<<: *arrival, id: Cend-Vo-1-up, leader: EG-Vo-1-up, follower: ET-1-up, station: Vo}
  - {<<: *arrival, id: Cend-Or-1-up, leader: EG-Or-1-up, follower: ET-1-up, station: Or}
  - {<<: *arrival, id: Cend-Nf-1-up, leader: EG-Nf-1-up, follower: ET-1-up, station: Nf}
  - {<<: *arrival, id: Cend-Lu-1-down, leader: EG-Lu-1-down, follower: ET-1-down, station: Lu}
  - {<<: *arrival, id: Cend-Vo-1-down, leader: EG-Vo-1-down, follower: ET-1-down, station: Vo}
  - {<<: *arrival, id: Cend-Or-1-down, leader: EG-Or-1-down, follower: ET-1-down, station: Or}
  - {<<: *arrival, id: Cend-Nf-1-down, leader: EG-Nf-1-down, follower: ET-1-down, station: Nf}
  - {<<: *arrival, id: Cend-Lu-2-up, leader: EG-Lu-2-up, follower: ET-2-up, station: Lu}
  - {<<: *arrival, id: Cend-Vo-2-up, leader: EG-Vo-2-up, follower: ET-2-up, station: Vo}
  - {<<: *arrival, id: Cend-Or-2-up, leader: EG-Or-2-up, follower: ET-2-up, station: Or}
  - {<<: *arrival, id: Cend-Nf-2-up, leader: EG-Nf-2-up, follower: ET-2-up, station: Nf}
  - {<<: *arrival, id: Cend-Lu-2-down, leader: EG-Lu-2-down, follower: ET-2-down, station: Lu}
  - {<<: *arrival, id: Cend-Vo-2-down, leader: EG-Vo-2-down, follower: ET-2-down, station: Vo}
  - {<<: *arrival, id: Cend-Or-2-down, leader: EG-Or-2-down, follower: ET-2-down, station: Or}
  - {<<: *arrival, id: Cend-Nf-2-down, leader: EG-Nf-2-down, follower: ET-2-down, station: Nf}
  # Case C at start: EG leaves the loop behind an ET that has called.
  - &departure {id: Cstart-Vo-1-up, leader: ET-Vo-1-up, follower: EG-Vo-1-up, station: Vo,
     case: C_start, headway_s: 85, tolerance_s: 15}
  - {<<: *departure, id: Cstart-Or-1-up, leader: ET-Or-1-up, follower: EG-Or-1-up, station: Or}
  - {<<: *departure, id: Cstart-Nf-1-up, leader: ET-Nf-1-up, follower: EG-Nf-1-up, station: Nf}
  - {<<: *departure, id: Cstart-Vo-1-down, leader: ET-Vo-1-down, follower: EG-Vo-1-down, station: Vo}
  - {<<: *departure, id: Cstart-Or-1-down, leader: ET-Or-1-down, follower: EG-Or-1-down, station: Or}
  - {<<: *departure, id: Cstart-Nf-1-down, leader: ET-Nf-1-down, follower: EG-Nf-1-down, station: Nf}
  - {<<: *departure, id: Cstart-Vo-2-up, leader: ET-Vo-2-up, follower: EG-Vo-2-up, station: Vo}
  - {<<: *departure, id: Cstart-Or-2-up, leader: ET-Or-2-up, follower: EG-Or-2-up, station: Or}
  - {<<: *departure, id: Cstart-Nf-2-up, leader: ET-Nf-2-up, follower: EG-Nf-2-up, station: Nf}
  - {<<: *departure, id: Cstart-Vo-2-down, leader: ET-Vo-2-down, follower: EG-Vo-2-down, station: Vo}
  - {<<: *departure, id: Cstart-Or-2-down, leader: ET-Or-2-down, follower: EG-Or-2-down, station: Or}
  - {<<: *departure, id: Cstart-Nf-2-down, leader: ET-Nf-2-down, follower: EG-Nf-2-down, station: Nf}
  # Case C at start: EG leaves the loop behind a passing ET, timed to its departure.
  - &overtaking {id: Cpass-Lu-1-up, leader: ET-1-up, follower: EG-Lu-1-up, station: Lu,
     case: C_start, headway_s: 25, tolerance_s: 15, measure: departure}
  - {<<: *overtaking, id: Cpass-Vo-1-up, leader: ET-1-up, follower: EG-Vo-1-up, station: Vo}
  - {<<: *overtaking, id: Cpass-Or-1-up, leader: ET-1-up, follower: EG-Or-1-up, station: Or}
  - {<<: *overtaking, id: Cpass-Nf-1-up, leader: ET-1-up, follower: EG-Nf-1-up, station: Nf}
  - {<<: *overtaking, id: Cpass-Lu-1-down, leader: ET-1-down, follower: EG-Lu-1-down, station: Lu}
  - {<<: *overtaking, id: Cpass-Vo-1-down, leader: ET-1-down, follower: EG-Vo-1-down, station: Vo}
  - {<<: *overtaking, id: Cpass-Or-1-down, leader: ET-1-down, follower: EG-Or-1-down, station: Or}
  - {<<: *overtaking, id: Cpass-Nf-1-down, leader: ET-1-down, follower: EG-Nf-1-down, station: Nf}
  - {<<: *overtaking, id: Cpass-Lu-2-up, leader: ET-2-up, follower: EG-Lu-2-up, station: Lu}
  - {<<: *overtaking, id: Cpass-Vo-2-up, leader: ET-2-up, follower: EG-Vo-2-up, station: Vo}
  - {<<: *overtaking, id: Cpass-Or-2-up, leader: ET-2-up, follower: EG-Or-2-up, station: Or}
  - {<<: *overtaking, id: Cpass-Nf-2-up, leader: ET-2-up, follower: EG-Nf-2-up, station: Nf}
  - {<<: *overtaking, id: Cpass-Lu-2-down, leader: ET-2-down, follower: EG-Lu-2-down, station: Lu}
  - {<<: *overtaking, id: Cpass-Vo-2-down, leader: ET-2-down, follower: EG-Vo-2-down, station: Vo}
  - {<<: *overtaking, id: Cpass-Or-2-down, leader: ET-2-down, follower: EG-Or-2-down, station: Or}
  - {<<: *overtaking, id: Cpass-Nf-2-down, leader: ET-2-down, follower: EG-Nf-2-down, station: Nf}
  # Assumed: a train follows one that has changed on to its track.
  - {id: change-up, case: junction, element: VoA, leader: ET-1-2-up, follower: ET-2-up, headway_s: 240}
  - {id: change-down, case: junction, element: VoB, leader: ET-1-2-down, follower: ET-2-down, headway_s: 240}
