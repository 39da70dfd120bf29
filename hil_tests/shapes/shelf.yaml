version: 1
name: Shelf
track:
  a1: {line: [[0, 0], [26, 0]]}
  a2: {line: [[0, 9], [26, 9]]}
  W: {line: [[26, 0], [38, 0], [44, 0]], branches: [[[26, 9], [30, 9], [38, 0]]]}
  mid: {line: [[44, 0], [76, 0]]}
  E: {line: [[76, 0], [82, 0], [94, 0]], branches: [[[82, 0], [90, 9], [94, 9]]]}
  b1: {line: [[94, 0], [120, 0]]}
  b2: {line: [[94, 9], [120, 9]]}
points:
  1: {at: [38, 0]}
  2: {at: [82, 0]}
signals:
  A1: {at: [26, 0], faces: east}
  A2: {at: [26, 9], faces: east}
  HB: {at: [76, 0], faces: east}
  HA: {at: [44, 0], faces: west}
  B1: {at: [94, 0], faces: west}
  B2: {at: [94, 9], faces: west}
posts:
  T: {name: Box, locking: derived}
