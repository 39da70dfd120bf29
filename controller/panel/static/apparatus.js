// A drawing for each kind of control, and the command that a tap on it gives.

import { at, circle, group, path, rect, showing, svg, text } from "./dom.js";
import { pick, word } from "./words.js";

/** @import { Children } from "./dom.js" */
/** @import { Control, StationElement } from "./types.js" */

/**
 * @callback Tap Gives the command for a tap on a control, or two commands to give in turn.
 * @param {Control} control
 * @param {{ value: string, before: string, values: string[] }} element Its value, the one before, and all it can have.
 * @returns {string | string[]}
 */

/**
 * @typedef {object} Kind
 * @property {(control?: Control, element?: StationElement) => SVGElement} draw
 * @property {Tap} [tap] A kind without this is only looked at.
 * @property {(element: StationElement) => string} [caption] This takes the place of the control's caption and plate.
 */

// A drawing has x = 0 down its middle, and y = 0 at its top.
/** @param {number} width @param {number} height @param {Children[]} children */
const drawing = (width, height, ...children) =>
  svg("svg", { viewBox: `${-width / 2} 0 ${width} ${height}`, width, height, "aria-hidden": "true" }, ...children);

/** @type {Tap} */
const press = ({ id }) => `press ${id}`;

/** @type {Tap} */
function setNext({ id }, { value, values }) {
  const next = values[(values.indexOf(value) + 1) % values.length];
  return `set ${id} ${next}`;
}

// At either end a kruk is pressed first. From half over it goes on the way that it came.
/** @type {Tap} */
function swingKruk({ id }, { value, before }) {
  if (value !== "half") return [`press ${id}`, `set ${id} half`];
  return `set ${id} ${before === "reverse" ? "normal" : "reverse"}`;
}

/** @param {StationElement} element */
const ownLabel = (element) => pick(element.label);

// A pair of screws at each height, one on either side of the middle.
const screws = (x, ...ys) => ys.flatMap((y) => [circle("screw", -x, y, 1.5), circle("screw", x, y, 1.5)]);

export function key() {
  return group(
    "key",
    circle("key-bow", 0, 14, 7),
    path("key-shank", "M0 7V-9M0 -7H5M0 -2H4"),
    path("string", "M0 21V27"),
    path("tag", "M-4 26H4L9 32V44H-9V32Z"),
    circle("screw", 0, 30, 1.3),
  );
}

/** @param {Control} control @param {number} radius */
function blockWindow(control, radius) {
  const plunger = control.pressed && group("plunger", rect("brass", -2.5, 6, 5, 16), rect("brass", -11, 1, 22, 7, 3.5));
  const face = [
    circle("brass", 0, 46, radius + 4),
    circle("pane", 0, 46, radius),
    path("pane-bar", `M${-radius} 46H${radius}`),
    path("glint", `M${-radius * 0.6} 43a${radius * 0.7} ${radius * 0.7} 0 0 1 ${radius * 0.5} ${-radius * 0.45}`),
  ];
  return drawing(48, 68, plunger, control.pressed && rect("brass", -7, 19, 14, 5, 1), face);
}

/** @param {Control} control */
function lever({ details }) {
  const spokes = path("spokes", "M0 -20V20M-17 -10L17 10M-17 10L17 -10");
  const handle = group(
    `handle ${details.works}`,
    rect("shaft", -4.5, -4, 9, 52, 3),
    rect("steel", -3, 44, 6, 18, 3),
    path("catch", "M5 30V46L9 58"),
  );
  return drawing(
    48,
    132,
    rect("iron", -20, 26, 40, 106, 3),
    path("wire", "M-22 66V132M22 66V132"),
    at(0, 66, group("wheel", circle("rim", 0, 0, 22), spokes), handle, circle("brass", 0, 0, 6)),
  );
}

function seal() {
  const wire = group("seal", path("string", "M-19 14L19 34M19 14L-19 34M0 24V44"), circle("lead", 0, 46, 6));
  return drawing(48, 54, rect("brass", -20, 6, 40, 36, 4), screws(15, 11, 37), circle("red-button", 0, 24, 11), wire);
}

// A chain hangs from one staple, and is stretched to the other when it is on.
function chain() {
  const links = [0, 1, 2, 3, 4].map((number) => rect("link", -4, number * 9 - 2, 8, 13, 4));
  return drawing(56, 62, circle("brass", -22, 8, 4), circle("brass", 22, 8, 4), at(-22, 8, group("links", links)));
}

/** @param {Control} control */
const pushButton = (control) =>
  drawing(48, 50, circle("brass", 0, 26, 18), circle("button-top", 0, 26, 11), pilotLamp(control, 20, 7, 4));

const bell = (...fittings) =>
  drawing(
    48,
    68,
    group("gong", path("brass", "M-21 50A21 24 0 0 1 21 50Z"), circle("brass", 0, 24, 3.5)),
    path("clapper", "M0 50V58"),
    circle("iron", 0, 59, 3.5),
    path("rays", "M-18 24L-23 19M18 24L23 19"),
    fittings,
  );

/** @param {Control} control @param {number} x @param {number} y @param {number} radius */
const pilotLamp = ({ details }, x, y, radius) => details.lamp && showing(details.lamp, circle("pilot", x, y, radius));

// The word beside a knob's position. A value that has no word of ours is engraved as it is.
const engraved = (value) => word(`${value}Mark`) ?? value;

/** @param {Control} control @param {StationElement} element */
function knob(control, element) {
  const [first, ...others] = Object.keys(element.values);
  const marks = control.details.lamp
    ? [pilotLamp(control, 0, 7, 5)]
    : [text("mark", -26, 11, engraved(first)), " ", text("mark", 26, 11, engraved(others.at(-1)))];
  return drawing(
    control.details.lamp ? 52 : 76,
    62,
    marks,
    circle("brass", 0, 39, 21),
    at(0, 39, group("pointer", path("bakelite", "M0 -24L8 0V16H-8V0Z"), path("glint", "M0 -16V-4"))),
  );
}

/** @type {Record<string, Kind>} */
export const KINDS = {
  window: { draw: (control) => blockWindow(control, 14), tap: press },
  blokknopsper: { draw: (control) => blockWindow(control, 9), tap: press },
  lever: { draw: lever, tap: setNext },
  sealed: { draw: seal, tap: ({ id }, { value }) => `${value === "sealed" ? "unseal" : "press"} ${id}` },
  button: { draw: pushButton, tap: press },
  latch: { draw: pushButton, tap: setNext },
  chain: { draw: chain, tap: setNext },
  knob: { draw: knob, tap: setNext },
  lamp: {
    draw: () =>
      drawing(
        48,
        54,
        circle("brass", 0, 28, 14),
        circle("bulb", 0, 28, 10),
        path("rays", "M0 10V4M13 15L17 11M-13 15L-17 11M18 28H23M-18 28H-23"),
      ),
  },
  bell: { draw: () => bell() },
  wekker: {
    draw: () => bell(rect("brass", -8, 6, 16, 6, 3), rect("brass", -2, 12, 4, 9)),
    tap: ({ details }) => `press ${details.rings}`,
  },
  indicator: {
    draw: () =>
      drawing(
        48,
        50,
        rect("brass", -17, 9, 34, 34, 4),
        rect("pane", -12, 14, 24, 24, 2),
        path("cross", "M-7 19L7 33M7 19L-7 33"),
        path("tick", "M-7 26L-2 32L7 20"),
      ),
  },
  krukje: {
    draw: () =>
      drawing(
        48,
        46,
        circle("brass", 0, 23, 13),
        at(0, 23, group("turn", rect("steel", -4, -21, 8, 27, 4), circle("bakelite", 0, -17, 5.5))),
        circle("screw", 0, 23, 3),
      ),
    tap: setNext,
  },
  trekker: {
    draw: () =>
      drawing(
        48,
        46,
        rect("brass", -12, 0, 24, 12, 2),
        group("pull", rect("steel", -3, 0, 6, 20), circle("brass", 0, 20, 9)),
        rect("brass", -12, 0, 24, 7, 2),
      ),
    tap: setNext,
  },
  kruk: {
    draw: () =>
      drawing(
        110,
        120,
        rect("iron", -48, 22, 96, 96, 5),
        path("spokes", "M-36 74A36 36 0 0 1 36 74"),
        at(
          0,
          74,
          group("swing", rect("steel", -4, -48, 8, 48, 4), circle("red-button", 0, -48, 10)),
          circle("brass", 0, 0, 9),
        ),
      ),
    tap: swingKruk,
    caption: ownLabel,
  },
  barriers: {
    draw: () =>
      drawing(
        64,
        56,
        path("iron", "M-28 56L-24 36H-16L-12 56Z"),
        at(-20, 40, group("boom-arm", path("boom-white", "M-8 0H48"), path("boom-red", "M2 0H48"))),
        circle("brass", -20, 40, 4),
      ),
    tap: setNext,
  },
  entrance: {
    draw: (control) =>
      drawing(
        44,
        30,
        circle("bakelite", 0, 15, 15),
        pilotLamp(control, 0, 15, 7),
        at(0, 15, group("dot", circle("enamel", control.details.way === "east" ? 11 : -11, 0, 2.6))),
      ),
  },
  exit: { draw: () => drawing(44, 30, rect("enamel", -10, 5, 20, 20, 4)), tap: press },
  direction: {
    draw: () =>
      drawing(
        64,
        68,
        rect("brass", -30, 32, 60, 28, 4),
        rect("enamel", -26, 36, 52, 20, 2),
        text("readout", 0, 50.5, ""),
      ),
    caption: () => word("direction"),
  },
  lock: {
    draw: () =>
      drawing(
        48,
        84,
        rect("lock-case", -19, 2, 38, 46, 6),
        screws(13, 8, 42),
        circle("brass", 0, 24, 11),
        path("keyhole", "M-2.5 31L-1 24A3.5 3.5 0 1 1 1 24L2.5 31Z"),
        at(0, 33, key()),
      ),
    tap: ({ id, details }, { value }) => `set ${id} ${value === details.place ? "hand" : details.place}`,
  },
  bolt: {
    draw: () =>
      drawing(
        104,
        84,
        rect("iron", -50, 26, 100, 40, 4),
        screws(44, 32, 60),
        group(
          "slide",
          rect("steel", -22, 39, 68, 14, 3),
          rect("steel", -6, 18, 7, 24),
          circle("red-button", -2.5, 16, 8),
        ),
        rect("brass", 8, 33, 9, 26, 2),
        rect("brass", 34, 33, 12, 26, 2),
      ),
    tap: setNext,
    caption: ownLabel,
  },
  winch: {
    draw: () =>
      drawing(
        104,
        120,
        path("iron", "M-30 120L-8 56H8L30 120Z"),
        at(
          0,
          54,
          group(
            "crank",
            circle("teeth", 0, 0, 42),
            circle("rim", 0, 0, 37),
            path("spokes", "M0 -37V37M-32 -18L32 18M-32 18L32 -18"),
            circle("red-button", 0, -37, 8),
          ),
          circle("brass", 0, 0, 8),
        ),
      ),
    tap: setNext,
    caption: ownLabel,
  },
  point: {
    draw: () =>
      drawing(
        96,
        100,
        rect("sleeper", -44, 86, 88, 12, 2),
        at(
          0,
          80,
          group(
            "throw",
            rect("steel", -3, -72, 6, 72, 3),
            circle("enamel", 0, -46, 14),
            path("bakelite", "M-14 -46A14 14 0 0 0 14 -46Z"),
          ),
        ),
        path("iron", "M-16 86L-7 70H7L16 86Z"),
        circle("brass", 0, 78, 4),
      ),
    tap: setNext,
    caption: ownLabel,
  },
  derailer: {
    draw: () =>
      drawing(
        96,
        100,
        rect("sleeper", -44, 86, 88, 12, 2),
        path("steel", "M8 86V81L19 77V62H13V53H35V62H29V77L40 81V86Z"),
        at(-8, 76, group("flap", path("red-button", "M-4 0V-38L44 -46V-24H8V0Z"))),
        path("iron", "M-20 86L-13 70H-3L4 86Z"),
        circle("brass", -8, 76, 4),
      ),
    tap: setNext,
    caption: ownLabel,
  },
};
