version: 1
name: Double oval
track:
  otop: {line: [[30, 0], [110, 0]]}
  oright: {line: [[110, 0], [130, 0], [146, 10], [146, 40], [130, 50], [100, 50]]}
  OX: {line: [[100, 50], [80, 50], [50, 50]], branches: [[[80, 50], [74, 45]]]}
  oleft: {line: [[50, 50], [16, 50], [0, 40], [0, 10], [16, 0], [30, 0]]}
  itop: {line: [[30, 10], [110, 10]]}
  iright: {line: [[110, 10], [126, 10], [136, 16], [136, 34], [126, 40], [100, 40]]}
  IX: {line: [[100, 40], [68, 40], [50, 40]], branches: [[[68, 40], [74, 45]]]}
  ileft: {line: [[50, 40], [20, 40], [10, 34], [10, 16], [20, 10], [30, 10]]}
points:
  1: {at: [80, 50]}
  2: {at: [68, 40]}
signals:
  O1: {at: [110, 0], faces: east}
  O2: {at: [100, 50], faces: west}
  O3: {at: [30, 0], faces: east}
  I1: {at: [30, 10], faces: west}
  I2: {at: [50, 40], faces: east}
  I3: {at: [110, 10], faces: west}
posts:
  T: {name: Box, locking: derived}
