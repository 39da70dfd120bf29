# Wantijbrug on plain DC and a Mega, with one locomotive that drives itself. docs/driving.md explains it.
version: 1

boards:
  mega: {kind: mega, port: /dev/ttyACM*}

outputs:
  signal.A:       {servo: mega.D2, positions: {stop: 1300, proceed: 1700}, time: 600 ms, bounce: true}
  signal.Av:      {servo: mega.D3, positions: {caution: 1100, proceed: 1900}, time: 600 ms, bounce: true}
  signal.B:       {servo: mega.D4, positions: {stop: 1300, proceed: 1700}, time: 600 ms, bounce: true}
  signal.Bv:      {servo: mega.D5, positions: {caution: 1100, proceed: 1900}, time: 600 ms, bounce: true}
  signal.lantern: {led: mega.D22, when: stop}

  point.A:    {servo: mega.D6, positions: {normal: 1400, reverse: 1600}}
  derailer.A: {servo: mega.D8, positions: {on: 1400, off: 1600}}
  bridge:     {servo: mega.D7, positions: {closed: 1100, open: 1900}, time: 4 s, hold: true}

  feed.main: {relay: mega.D30, active: low}

inputs:
  # A train that stands on DC draws no current, so these detectors must see it without.
  track.west:   {detector: mega.A0, needs_power: false}
  track.rail:   {detector: mega.A1, needs_power: false}
  track.bridge: {detector: mega.A2, needs_power: false}
  track.bank:   {detector: mega.A3, needs_power: false}
  track.points: {detector: mega.A4, needs_power: false}
  track.east:   {detector: mega.A5, needs_power: false}
  track.staart: {detector: mega.A6, needs_power: false}
  stop.A:       {detector: mega.A7}    # a light barrier just before A. At B the train stops by distance
  power:        {detector: mega.A15}    # across the supply, before the throttle

  point.A:    {travel: 1.2 s}
  derailer.A: {travel: 1.2 s}
  bridge:     {contacts: {closed: mega.A12, open: mega.A13}}

unit: 4 cm
trains:
  Sik: {throttle: mega.D9, polarity: mega.D31, active: low, length: 30 cm, speed: 24 cm/s, steps: {top: 80}}
