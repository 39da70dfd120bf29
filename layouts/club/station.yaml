# A club's layout of our own design. Trains leave a terminus, and either take the branch or run into a hidden yard,
# where a reversing loop sends them home. They keep to the right.
version: 1
name: The club layout
about: A terminus with a slip, a junction with a diamond, and a hidden yard in a reversing loop
time_scale: 0.25
flank_protection: true
overlaps: true

track:
  # The terminus.
  1: {line: [[0, 18], [34, 18]]}
  2: {line: [[0, 27], [34, 27]]}
  3: {line: [[0, 36], [34, 36]]}
  N:
    line: [[34, 18], [40, 18], [60, 18], [66, 18], [80, 18]]
    branches: [[[40, 18], [48, 9], [51, 9], [55, 9]], [[60, 18], [56, 22.5]], [[66, 18], [70, 22.5]]]
  S:
    line: [[34, 27], [52, 27], [74, 27], [80, 27]]
    branches: [[[34, 36], [44, 36], [52, 27], [56, 22.5]], [[70, 22.5], [74, 27]]]
  shed: {line: [[55, 9], [76, 9]]}
  in:   {line: [[80, 18], [106, 18]]}
  out:  {line: [[80, 27], [106, 27]]}

  # The junction. The way out to the branch crosses the main line's way in.
  JN: {line: [[106, 18], [112, 18], [138, 18]], branches: [[[112, 18], [128, 0], [138, 0]]]}
  JS: {line: [[106, 27], [112, 27], [138, 27]], branches: [[[112, 27], [128, 9], [138, 9]]]}
  from-branch: {line: [[138, 0], [170, 0]]}
  to-branch:   {line: [[138, 9], [170, 9]]}

  # The main line, round the end of the room.
  out2: {line: [[138, 27], [156, 27], [163, 31], [166, 37], [166, 44], [163, 50], [156, 54], [146, 54]]}
  out3: {line: [[146, 54], [120, 54]], hidden: true}
  in2:  {line: [[138, 18], [158, 18], [170, 24], [176, 36], [176, 45]]}
  in3:  {line: [[176, 45], [176, 54], [170, 66], [158, 72], [130, 72]]}
  in4:  {line: [[130, 72], [70, 72]], hidden: true}

  # The hidden yard, and the loop that turns its trains.
  YE:
    line: [[120, 54], [114, 54], [100, 54]]
    branches: [[[114, 54], [106, 45], [100, 45]], [[114, 54], [106, 63], [100, 63]]]
    hidden: true
  Y1: {line: [[100, 45], [64, 45]], hidden: true}
  Y2: {line: [[100, 54], [64, 54]], hidden: true}
  Y3: {line: [[100, 63], [64, 63]], hidden: true}
  YW:
    line: [[64, 54], [50, 54], [42, 54], [36, 54]]
    branches: [[[64, 63], [58, 63], [50, 54]], [[64, 45], [50, 45], [42, 54]]]
    hidden: true
  loop: {line: [[36, 54], [26, 54], [20, 58], [18, 63], [20, 68], [26, 72], [70, 72]], reversing: true, hidden: true}

points:
  1: {at: [40, 18]}
  2: {at: [52, 27]}    # two lines cross here, so it is a double slip
  3: {at: [60, 18]}
  4A: {at: [66, 18]}
  4B: {at: [74, 27]}
  5: {at: [112, 18]}
  6: {at: [112, 27]}
  7: {at: [114, 54]}    # three legs, so it is a three-way
  8: {at: [50, 54]}
  9: {at: [42, 54]}

derailers:
  St1: {at: [51, 9]}

neighbours:
  Branch: {name: Veendorp, at: [170, 0], arrives_at: [170, 9]}

signals:
  A:  {at: [80, 18], faces: west, kind: light, calling_on: true}
  B1: {at: [34, 18], faces: east, kind: light, side: below, to: out}
  B2: {at: [34, 27], faces: east, kind: light, side: below, to: out}
  B3: {at: [34, 36], faces: east, kind: light, side: below, to: out}
  L1: {at: [34, 18], faces: east, kind: shunt, to: shed}
  L2: {at: [55, 9], faces: west, kind: shunt}
  C:  {at: [106, 27], faces: east, kind: light, side: below}
  D:  {at: [138, 18], faces: west, kind: light}
  E:  {at: [138, 0], faces: west, kind: light}
  F:  {at: [146, 54], faces: west, kind: light}
  G:  {at: [120, 54], faces: west, kind: light}
  H1: {at: [64, 45], faces: west, kind: light}
  H2: {at: [64, 54], faces: west, kind: light}
  H3: {at: [64, 63], faces: west, kind: light}
  K:  {at: [70, 72], faces: east, kind: light, side: below}
  M:  {at: [130, 72], faces: east, kind: light, side: below}

posts:
  T:
    name: Signal box
    locking: derived
    levers:    # written by hand, so that these move together
      1: {points: 1, derailers: St1}
      4: {points: [4A, 4B]}

# What the panel calls sections and signals in Dutch.
dutch:
  The club layout: De clubbaan
  Branch: zijlijn
  shed: loods
  loop: keerlus
  out: uit
  out2: uit 2
  out3: uit 3
  from-branch: van zijlijn
  to-branch: naar zijlijn
