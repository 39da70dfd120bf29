// The shapes of the JSON that the panel gets from the server. Only the type checker reads this file.
// The Python that makes each shape is named above it, and is in controller/panel/ unless a folder is given.

/** @import { Position, Segment } from "./geometry.js" */

/** @typedef {string | string[]} Words A pair of [English, Dutch], or one text for both languages. */
/** @typedef {Record<string, string>} Values The value of each element, by its id. */
/** @typedef {"east" | "west"} Way */

// The station, which is sent once: `describe` and `task` in picture.py.

/**
 * @typedef {object} Station
 * @property {Words} name
 * @property {Record<string, Piece[]>} sections
 * @property {Point[]} points
 * @property {Junction[]} junctions
 * @property {Position[]} diamonds
 * @property {Flyover[]} flyovers
 * @property {string[]} hidden The sections that are out of sight on the layout.
 * @property {Gap[]} gaps
 * @property {Derailer[]} derailers
 * @property {Bridge[]} bridges
 * @property {Road[]} roads
 * @property {Segment[]} buffers Each runs from a buffer stop back along its track.
 * @property {Neighbour[]} neighbours
 * @property {Signal[]} signals
 * @property {Record<string, Words>} spoken What people call each section and signal.
 * @property {string[]} mechanisms The elements that the instructor can jam.
 * @property {[name: string, title: Words][]} posts
 * @property {Control[]} controls
 * @property {Record<string, StationElement>} elements
 * @property {Task[]} [tasks] The editor's film has none.
 */

/** @typedef {{ ends: Segment, needs: Values }} Piece Straight track, and how the points must lie to use it. */
/** @typedef {{ id: string, at: Position, legs: { normal: Position, reverse: Position } }} Point */
/** @typedef {{ id: string, kind: string, at: Position, passages: Piece[] }} Junction A three-way point or a slip. */
/** @typedef {{ at: Position, along: Segment }} Flyover The upper line runs `along`. */
/** @typedef {{ at: Position, toward: Position }} Gap The end of a reversing section. */
/** @typedef {{ id: string, at: Position }} Derailer */
/** @typedef {{ id: string, sections: string[], water: string }} Bridge */
/** @typedef {{ id: string, kind: string, name: string, at: Position, sections: string[] }} Road */
/** @typedef {{ id: string, name: Words, at: Position, double: boolean }} Neighbour */
/** @typedef {{ id: string, kind: string, at: Position, faces: Way, side: "above" | "below", of: string[] }} Signal */
/** @typedef {{ label: Words, values: Record<string, Words> }} StationElement Its values have the one at rest first. */
/** @typedef {{ name: string, title: Words, from?: Words, line?: Position[] }} Task Only a route has the last two. */

/**
 * @typedef {object} Control A handle, lock or instrument at a post.
 * @property {string} id The element that it shows.
 * @property {string} kind A key of KINDS in apparatus.js.
 * @property {string} post
 * @property {string} group Its piece of furniture: the kind, and perhaps a colon and a name.
 * @property {Words} plate
 * @property {boolean} pressed Whether the element can be pressed.
 * @property {ControlDetails} details
 */

/**
 * @typedef {object} ControlDetails
 * @property {Words} [caption]
 * @property {string} [place] The value that a key has while it is in this lock.
 * @property {string} [white] The value at which a block window shows white.
 * @property {string} [lamp] The element that its pilot lamp shows.
 * @property {string} [works] What a lever works, which gives it its colour.
 * @property {string} [rings] The element that a wekker's plunger presses.
 * @property {Position} [at] Where a button stands on a relay desk.
 * @property {Way} [way] The way that an entrance button's signal faces.
 * @property {string[]} [positions] The ways that an entrance button can be worked.
 */

// The state, which live.py sends whenever it changes: `live` in picture.py, with trains.py and doubts.py.

/**
 * @typedef {object} State
 * @property {Values} elements This also has the place of each train, as `train.NAME`.
 * @property {"emulator" | "hardware" | "mixed"} mode
 * @property {Words[]} faults
 * @property {Words[]} notices
 * @property {string[]} doubtful The sections of which nobody knows whether they hold a train.
 * @property {Doubt[]} doubts The same sections, grouped by train.
 * @property {{ number: number, words: Words }[]} calls
 * @property {Words | null} caption What the autopilot is doing.
 * @property {string | null} command The command that goes with the caption.
 * @property {string[]} failed The detectors and mechanisms that the instructor has broken.
 * @property {string[]} piloted The posts that the autopilot works.
 * @property {string[]} routed The sections that are lit as part of a route.
 * @property {Train[]} trains
 * @property {RosterTrain[]} roster
 * @property {Timetable | null} timetable
 */

/** @typedef {Pick<State, "elements" | "routed" | "trains" | "doubtful" | "doubts">} LineState What the line shows. */
/** @typedef {{ sections: string[], vanished: boolean }} Doubt */
/** @typedef {{ name: string, line: Position[], length: number, pushed?: boolean, wrecked?: boolean }} Train */
/** @typedef {{ name: string, at: string | null, mode: string, step: number, seen: boolean }} RosterTrain */
/** @typedef {{ clock: string, journeys: Journey[] }} Timetable */
/** @typedef {{ train: string, at: string, from: string, to: string, stops: Record<string, string> }} Journey */

// The Pins page: pins_page.py, with commissioning/pins.py and commissioning/guide.py.

/** @typedef {{ pins: Pin[], guide: GuidedTest | null }} PinsView */
/** @typedef {{ pin: string, element: string, kind: string, value: number, positions?: Record<string, number> }} Pin */

/**
 * @typedef {object} GuidedTest
 * @property {number} position The wire that is being tested. It is -1 before the first.
 * @property {Wire | null} step
 * @property {WireResult[]} results
 * @property {Wire[]} choices Every output, since a wrong wire may work any of them.
 * @property {boolean} hasWorked Whether the button has been held for this wire.
 * @property {string[]} seen The pins that have answered.
 * @property {boolean} needsRest Whether the empty track has yet to be measured.
 * @property {boolean} needsLook Whether somebody has yet to say that the track is empty.
 * @property {boolean} canCorrect
 */

/** @typedef {{ name: string, title: Words, pin: string, kind: string, task?: Words, goal?: Words | null }} Wire */
/** @typedef {{ title: Words, pin: string, outcome: string, words: Words }} WireResult */

// The replies to requests: requests.py, server.py and game_page.py. `post` in link.js adds `ok`.

/** @typedef {{ ok: boolean, message?: string, blockers?: string[], reasons?: Words[] }} Reply */
/** @typedef {{ command?: string | null, post?: string | null, words: Words }} Hint With no command, one must wait. */
/** @typedef {Reply & { hints?: Hint[] | null, wait?: boolean }} CoachReply */
/** @typedef {{ url: string, code: string, title?: Words | null }} Link An address, with its QR code as an image. */
/** @typedef {Reply & { links?: Link[] }} LinksReply */
/** @typedef {Reply & { round?: string, levels?: number, title?: Words, post?: string }} RoundReply */
/** @typedef {Reply & { seconds?: number, refusals?: number, isWon?: boolean, state?: State }} ScoreReply */

/**
 * @callback Command Gives a command, and says whether it was accepted.
 * @param {string} text
 * @param {Element} [origin] The control that shakes if the command is refused.
 * @returns {Promise<boolean>}
 */

export {};
