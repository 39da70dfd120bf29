# Wantijbrug on DCC-EX, with one locomotive that drives itself. docs/command-stations.md explains it.
version: 1

boards:
  cs: {kind: dccex, port: /dev/ttyUSB0}    # or a host, for one on the network
  uno: {kind: uno, port: /dev/ttyACM*}

outputs:
  point.A:    {accessory: cs.1}
  derailer.A: {accessory: cs.2}
  bridge:     {accessory: cs.3, time: 4 s}

  signal.A:       {accessory: cs.9, aspects: {stop: 0, proceed: 16}}
  signal.B:       {accessory: cs.10, aspects: {stop: 0, proceed: 16}}
  signal.Av:      {accessory: cs.11}
  signal.Bv:      {accessory: cs.12}
  signal.lantern: {accessory: cs.13}

  # The station runs on if this computer dies. The Arduino's relay, behind the booster, does not.
  feed.main:
    - {power: cs}
    - {relay: uno.D2, active: low}
  feed.track.bank: {relay: uno.D3, active: low}    # holds any train while De Staart is unlocked

inputs:
  track.west:   {detector: cs.S1}
  track.rail:   {detector: cs.S2}
  track.bridge: {detector: cs.S3}
  track.bank:   {detector: cs.S4, bleed_resistor: true}
  track.points: {detector: cs.S5}
  track.east:   {detector: cs.S6}
  track.staart: {detector: cs.S7}
  stop.A:       {detector: cs.S8}    # a light barrier just before A. At B the train stops by distance

unit: 4 cm
trains:
  Sik: {address: 3, length: 30 cm, speed: 24 cm/s, steps: {top: 80}}
