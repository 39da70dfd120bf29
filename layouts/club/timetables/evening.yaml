# An hour at the club layout, in ten minutes: seinhuis run club --no-auto --timetable evening.yaml
version: 1
start: 19:00
speed: 6

trains:
  - {train: 301, at: 19:01, from: Branch, stops: {track.1: 19:12}, to: Branch}
  - {train: 303, at: 19:06, from: Branch, stops: {track.2: 19:18}, to: track.Y1}
  - {train: 305, at: 19:20, from: Branch, stops: {track.3: 19:30}, to: Branch}
  - {train: 303, at: 19:32, from: track.Y1, stops: {track.1: 19:48}, to: Branch}
