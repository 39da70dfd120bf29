version: 1
name: Branch terminus
track:
  approach: {line: [[0, 0], [28, 0]]}
  W:
    line: [[28, 0], [33, 0], [40, 0], [54, 0]]
    branches: [[[40, 0], [48, 9], [54, 9]], [[33, 0], [41, -9], [46, -9], [54, -9]], [[46, -9], [52, -18], [54, -18]]]
  platform: {line: [[54, 0], [84, 0]]}
  loop: {line: [[54, 9], [84, 9]]}
  E: {line: [[84, 0], [96, 0], [100, 0]], branches: [[[84, 9], [88, 9], [96, 0]]]}
  headshunt: {line: [[100, 0], [114, 0]]}
  goods: {line: [[54, -9], [80, -9]]}
  coal: {line: [[54, -18], [80, -18]]}
points:
  1: {at: [33, 0]}
  2: {at: [40, 0]}
  3: {at: [46, -9]}
  4: {at: [96, 0]}
neighbours:
  Town: {name: Town, at: [0, 0]}
signals:
  A: {at: [28, 0], faces: east}
  B: {at: [54, 0], faces: west}
  C: {at: [54, 9], faces: west}
posts:
  T: {name: Box, locking: derived}
