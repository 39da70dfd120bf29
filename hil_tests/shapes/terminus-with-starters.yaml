version: 1
extends: terminus.yaml
signals:
  P: {at: [84, 0], faces: east}
  L: {at: [84, 9], faces: east}
