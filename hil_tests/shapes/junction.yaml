version: 1
name: Three-way junction
track:
  west: {line: [[0, 0], [28, 0]]}
  J: {line: [[28, 0], [36, 0], [56, 0]], branches: [[[36, 0], [48, 14], [56, 14]]]}
  main: {line: [[56, 0], [90, 0]]}
  branch: {line: [[56, 14], [90, 14]]}
points:
  1: {at: [36, 0]}
neighbours:
  West: {name: Westdorp, at: [0, 0]}
  East: {name: Oostdorp, at: [90, 0]}
  South: {name: Zuiddorp, at: [90, 14]}
signals:
  A: {at: [28, 0], faces: east}
  B: {at: [56, 0], faces: west}
  C: {at: [56, 14], faces: west}
posts:
  T: {name: Junction box, locking: derived}
