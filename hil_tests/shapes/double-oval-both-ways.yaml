version: 1
extends: double-oval.yaml
signals:
  I4: {at: [110, 10], faces: east}
  O4: {at: [30, 0], faces: west}
