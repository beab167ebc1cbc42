format: 1
boards:
- {name: S-07-02, track: loop, direction: up, km: 8.04, fixed: true, reason: fixed by the turnout of loop 'loop'
    at km 8.200, min_km: 8.04, max_km: 8.04}
- {name: S-Hø-01, track: main, direction: up, km: 0, fixed: true, reason: fixed by the start of track 'main', min_km: 0,
  max_km: 0}
- {name: S-Hø-02, track: main, direction: up, km: 2.411, fixed: false, reason: 'scenario D: 258.6 s without it',
  min_km: 2.326, max_km: 2.507}
- {name: S-Hø-03, track: main, direction: up, km: 4.09, fixed: true, reason: fixed by the platform exit at Højby,
  min_km: 4.09, max_km: 4.09}
- {name: S-Hø-04, track: main, direction: up, km: 5.735, fixed: false, reason: 'scenario C-end: 170.9 s without
    it', min_km: 4.881, max_km: 6.55}
- {name: S-07-01, track: main, direction: up, km: 6.94, fixed: true, reason: fixed by the turnout of loop 'loop'
    at km 7.000, min_km: 6.94, max_km: 6.94}
- {name: S-07-03, track: main, direction: up, km: 8.04, fixed: true, reason: fixed by the turnout of loop 'loop'
    at km 8.200, min_km: 8.04, max_km: 8.04}
- {name: S-07-04, track: main, direction: up, km: 8.767, fixed: false, reason: 'scenario C-start: 98.8 s without
    it', min_km: 8.65, max_km: 8.922}
- {name: S-07-05, track: main, direction: up, km: 10.534, fixed: false, reason: 'scenario C-start: 93.7 s without
    it', min_km: 10.331, max_km: 10.718}
- {name: S-07-06, track: main, direction: up, km: 12.5, fixed: true, reason: fixed by rules.fixed_boards, min_km: 12.5,
  max_km: 12.5}
- {name: S-07-07, track: main, direction: up, km: 13.88, fixed: true, reason: fixed by the end of track 'main',
  min_km: 13.88, max_km: 13.88}
axle_counters:
- {name: Axc-07-2, track: loop, km: 7.1}
- {name: Axc-07-4, track: loop, km: 8.1}
- {name: Axc-Hø-1, track: main, km: 0.06}
- {name: Axc-Hø-2, track: main, km: 2.471}
- {name: Axc-Hø-3, track: main, km: 4.15}
- {name: Axc-Hø-4, track: main, km: 5.795}
- {name: Axc-07-1, track: main, km: 7}
- {name: Axc-07-3, track: main, km: 7.1}
- {name: Axc-07-5, track: main, km: 8.1}
- {name: Axc-07-6, track: main, km: 8.2}
- {name: Axc-07-7, track: main, km: 8.827}
- {name: Axc-07-8, track: main, km: 10.594}
- {name: Axc-07-9, track: main, km: 12.56}
- {name: Axc-07-10, track: main, km: 13.94}
