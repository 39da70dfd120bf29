# A home layout: an oval with a loop and a goods siding, and no neighbours. Trains run clockwise.
version: 1
name: The oval
about: A home layout with no neighbours, with its locking derived from the plan

track:
  top:   {line: [[40, 0], [110, 0]]}
  right: {line: [[110, 0], [134, 0], [144, 4], [148, 11], [144, 18], [134, 22], [120, 22]]}
  E:     {line: [[120, 22], [112, 22], [98, 22]], branches: [[[112, 22], [103, 13], [98, 13]]]}
  1:     {line: [[98, 22], [56, 22]]}
  2:     {line: [[98, 13], [56, 13]]}
  W:
    line: [[56, 22], [42, 22], [36, 22], [26, 22]]
    branches: [[[56, 13], [51, 13], [42, 22]], [[36, 22], [43, 29], [48, 29], [52, 29]]]
  goods: {line: [[52, 29], [80, 29]]}
  left:  {line: [[26, 22], [14, 22], [4, 18], [0, 11], [4, 4], [14, 0], [40, 0]]}

points:
  1: {at: [112, 22]}
  2: {at: [42, 22]}
  3: {at: [36, 22]}

derailers:
  St3: {at: [48, 29]}

signals:
  A:  {at: [120, 22], faces: west}
  B1: {at: [56, 22], faces: west}
  B2: {at: [56, 13], faces: west}
  C:  {at: [40, 0], faces: east, kind: light}
  D:  {at: [110, 0], faces: east, kind: light}

posts:
  T:
    name: Signal box
    locking: derived
    levers:    # written by hand, so that the derailer goes with its point
      3: {points: 3, derailers: St3}

# What the panel calls sections and signals in Dutch.
dutch: {top: boven, left: links, right: rechts, goods: goederen, The oval: Het ovaal}
