version: 1
name: A single line where no trains can pass
track:
  west: {line: [[0, 0], [30, 0]]}
  middle: {line: [[30, 0], [60, 0]]}
  east: {line: [[60, 0], [90, 0]]}
neighbours:
  West: {name: Westdorp, at: [0, 0]}
  East: {name: Oostdorp, at: [90, 0]}
signals:
  A: {at: [30, 0], faces: east}
  B: {at: [60, 0], faces: west}
posts:
  T: {name: Box, locking: derived}
