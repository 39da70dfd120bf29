// Moves each label of the diagram to the nearest place that is clear of the track, the signals and the other labels.

const ACROSS = [0, -8, 8, -16, 16, -26, 26, -38, 38, -54, 54];
const shifts = (...downs) => downs.flatMap((y) => ACROSS.map((x) => [x, y])).toSorted((a, b) => Math.hypot(...a) - Math.hypot(...b));
// In this order. A section's name stays on its own line of track, and is left out where there is no room.
const LABELS = [
  [".signal-name", [[0, 0], [-2, 0], [0, -3], [0, -9], [-6, 0], [34, 0], [40, 0], [48, 0], [0, -16]]],
  [".point .point-name", shifts(0, 8, -8, -29, 29).filter(([x]) => Math.abs(x) < 30)],
  [".derailer-name, .water-name, .road-crossing text", shifts(0, 10, -10, -24)],
  [".section text", shifts(0)],
];
const SOLID = ".place-name, .mast-group [data-id], .stop-board, .derailer-block, .buffer, .boom-pole, .road-lamp, .road-surface, .truss, .pier";

const meet = (a, b) => a.left < b.right + 1 && b.left < a.right + 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;

// A slanting rail is a row of small boxes, because its own box would be mostly empty.
function along(rail) {
  const [length, toScreen] = [rail.getTotalLength(), rail.getScreenCTM()];
  return Array.from({ length: Math.ceil(length / 4) + 1 }, (_, index) => {
    const { x, y } = rail.getPointAtLength(index * 4).matrixTransform(toScreen);
    return { left: x - 1, right: x + 1, top: y - 1, bottom: y + 1 };
  });
}

export function spreadLabels(diagram) {
  const all = (selector) => [...diagram.querySelectorAll(selector)];
  const taken = [...all(SOLID).map((node) => node.getBoundingClientRect()), ...all(".rail, .mast").flatMap(along)];
  const frame = diagram.getBoundingClientRect();
  for (const [selector, places] of LABELS) {
    for (const label of all(selector)) {
      const isFree = ([x, y]) => {
        label.setAttribute("transform", `translate(${x} ${y})`);
        const box = label.getBoundingClientRect();
        return box.top >= frame.top && box.bottom <= frame.bottom + 2 && !taken.some((other) => meet(box, other));
      };
      if (!places.some(isFree)) {
        if (label.matches(".section text")) label.remove();
        else label.removeAttribute("transform");
      }
      taken.push(label.getBoundingClientRect());
    }
  }
}
