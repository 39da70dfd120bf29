// The shapes of the JSON that the editor gets from the server. Only the type checker reads this file.
// The Python that makes each shape is named above it, and is in controller/editor/.

/** @import { Position, Segment } from "../../panel/static/geometry.js" */
/** @import { Station, Values, Words } from "../../panel/static/types.js" */

// The editor's state: server.py.

/**
 * @typedef {object} EditorState
 * @property {number} revision
 * @property {StationFile | null} shown This is null if the page knows the revision already.
 * @property {"checking" | "mistakes" | "proving" | "proved" | "fault" | "undecided" | null} verdict
 * @property {string} what The fault that the proof has found, or why it is undecided.
 * @property {Remark[]} remarks
 * @property {string[]} wiringMistakes
 * @property {string[]} ports The USB ports that have something plugged in.
 */

/**
 * @typedef {object} StationFile The station file at one revision. It has one of `shipped`, `unreadable` and `drawing`.
 * @property {number} [revision]
 * @property {string} [file]
 * @property {boolean} [canUndo]
 * @property {boolean} [canRedo]
 * @property {boolean} [changedElsewhere]
 * @property {Record<string, string>} [shipped] The stations to begin from, while there is no file yet.
 * @property {string} [unreadable] Why the file cannot be read.
 * @property {Drawing} [drawing]
 * @property {Drawing | null} [offer] The drawing as it would be with the joints and signals that the editor offers.
 * @property {Board[] | null} [boards] This is null while there is no wiring file.
 */

/** @typedef {{ isMistake: boolean, words: string, at: Position | null }} Remark */
/** @typedef {{ name: string, kind: string, isArduino: boolean }} Board */
/** @typedef {EditorState & { ok: boolean, message?: Words, changes?: string[] }} EditReply A refusal has no state. */

// The drawing: picture.py.

/**
 * @typedef {object} Drawing
 * @property {Settings} settings
 * @property {"levers" | "panel" | "written"} working
 * @property {Section[]} sections
 * @property {Segment[]} joints Each runs from a joint along its track.
 * @property {Segment[]} buffers Each runs from a buffer stop back along its track.
 * @property {Crossing[]} crossings The places where two lines cross.
 * @property {Thing[]} things
 */

/** @typedef {{ table: string, name: string, settings: Settings }} Entry An entry in a table of the station file. */
/** @typedef {Entry & { lines: Position[][] }} Section */
/** @typedef {{ at: Position, sections: [string, string], kind: string }} Crossing */

/**
 * A thing is an entry that stands at a position. A road has the `rows` of the tracks that it crosses, and a bridge the
 * lines that it `spans`.
 * @typedef {Entry & { at: Position, rows?: number[], spans?: Position[][] }} Thing
 */

/**
 * Settings are text, as the file has them. SETTINGS in fittings.py lists them all, and these are read by name.
 * @typedef {Partial<Record<"name" | "hidden" | "kind" | "faces" | "side" | "of" | "water", string>>} Settings
 */

// The steps to a fault: examining.py.

/** @typedef {{ station: Station, frames: { caption: Words, elements: Values, routed: string[] }[] }} Film */

// What the page may ask for: edits.py.

/** @typedef {[name: string, parameters?: Record<string, any>]} Edit */
/** @typedef {(...edit: Edit) => Promise<EditReply | undefined>} SendEdit It gives nothing if the server is gone. */

export {};
