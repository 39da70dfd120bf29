// Signals as they stood, drawn upright from their foot.

import { at, circle, group, path, rect, showing } from "./dom.js";

/**
 * @typedef {object} Head What the drawing needs to know of one signal on a mast.
 * @property {string} id
 * @property {string} kind
 * @property {string[]} of The signals that a distant announces.
 * @property {boolean} [callsOn] Whether it can call a train on, to run on sight.
 */

const DOLL_PITCH = 42; // A doll is one of the short posts on a bracket.

/** @param {Head} signal @param {number} x @param {number} y */
function arm(signal, x, y) {
  const isDistant = signal.kind === "distant";
  const blade = isDistant
    ? [rect("arm-red", -5, -3.5, 31, 7), rect("arm-eye", 17, -3.5, 3.5, 7)]
    : [rect("arm-red", -5, -3, 25, 6, 1), circle("arm-red", 23, 0, 6), circle("arm-eye", 23, 0, 2.2)];
  // The distant of a junction has a second arm, which rises alone for the branch.
  const second = isDistant && signal.of.length > 1 && group("arm distant second", rect("arm-red", -5, -3.5, 31, 7));
  const callLamp = signal.kind === "home" && signal.callsOn && circle("call-lamp", 7, 15, 3.5);
  const lamps = [circle("signal-lamp spectacle", -8, 9, 4), callLamp];
  return showing(signal.id, at(x, y, second, group(`arm ${signal.kind}`, blade), circle("pivot", 0, 0, 1.8), lamps));
}

function post(x, bottom, top) {
  return [
    path("mast", `M${x} ${bottom}V${top}`),
    path("mast-bands", `M${x} ${bottom - 4}V${top + 14}`),
    circle("finial", x, top, 2),
  ];
}

/** @param {Head[]} signals */
function lantern([signal]) {
  const face = [
    rect("lantern-case", -11, -11, 22, 22, 3),
    circle("lantern-face", 0, 0, 8),
    group("lantern-bar", rect("", -8, -2, 16, 4)),
  ];
  return [path("mast", "M0 0V-16"), showing(signal.id, at(0, -27, face))];
}

// A shunt signal that shares the mast of a main signal.
/** @param {Head} signal */
function dwarf(signal) {
  const face = [
    rect("lantern-case", -7, -7, 14, 14, 2),
    circle("lantern-face", 0, 0, 5.5),
    group("lantern-bar", rect("", -5.5, -1.5, 11, 3)),
  ];
  return showing(signal.id, at(9, -8, face));
}

// The signals that stand on top of a mast. A shunt signal does so only if it is the first.
/** @param {Head[]} signals */
const onTop = (signals) => signals.filter((signal, index) => index === 0 || signal.kind !== "shunt");

/** @param {Head[]} signals */
function semaphore(signals) {
  if (signals.length === 1) return [...post(0, 0, -48), arm(signals[0], 0, -41)];
  // Several arms stand on a bracket. The first, for the main route, stands highest.
  const xs = signals.map((_, index) => (index - (signals.length - 1) / 2) * DOLL_PITCH);
  const dolls = signals.flatMap((signal, index) => {
    const top = index === 0 ? -52 : -42;
    return [...post(xs[index], -16, top), arm(signal, xs[index], top + 6)];
  });
  const bracket = path("mast", `M0 0V-16M${xs[0]} -16H${xs.at(-1)}M${xs[0] / 2} -16L0 -7L${xs.at(-1) / 2} -16`);
  return [bracket, ...dolls];
}

/** @param {Head[]} signals */
function light([signal]) {
  const head = [rect("lantern-case", -9, -10, 18, 20, 9), circle("signal-lamp", 0, 0, 6), path("exit-bar", "M-4 0H4")];
  return [path("mast", "M0 0V-18"), showing(signal.id, at(0, -27, head))];
}

const board = () => [path("mast", "M0 0V-16"), rect("stop-board", -8, -32, 16, 16, 1), path("exit-bar", "M-5 -24H5")];

// The drawing for each kind of signal that is no semaphore.
const WITHOUT_ARM = { lantern, marker: lantern, shunt: lantern, light, board };

/** @param {{ kind: string }} signal */
export const isLantern = ({ kind }) => ["lantern", "marker"].includes(kind);

// How far a mast reaches up from its foot.
/** @param {{ kind?: string }} signal */
export const heightOf = ({ kind }) => (kind in WITHOUT_ARM ? 38 : 56);

// How far a mast with these signals reaches to the left and to the right of its foot.
/** @param {Head[]} signals @returns {{ left: number, right: number }} */
export function reachOf(signals) {
  const top = onTop(signals);
  const hasDwarf = top.length < signals.length;
  if (top[0].kind in WITHOUT_ARM) return { left: 11, right: hasDwarf ? 16 : 11 };
  const halfBracket = ((top.length - 1) * DOLL_PITCH) / 2;
  return { left: halfBracket + 12, right: halfBracket + 29 };
}

// Draws one mast with all its signals.
/** @param {Head[]} signals */
export function mast(signals) {
  const top = onTop(signals);
  const draw = WITHOUT_ARM[top[0].kind] ?? semaphore;
  const dwarfs = signals.filter((signal) => !top.includes(signal)).map(dwarf);
  return group("mast-group", draw(top), dwarfs, path("mast", "M-5 0H5"));
}
