// Moves each label of the diagram clear of the signals and of the other labels. A section's name gives way last of all.

const SHIFTS = [[0, 0], [-12, 0], [12, 0], [-24, 0], [24, 0], [0, 11], [-38, 0], [38, 0], [0, -28], [-54, 0], [54, 0]];
const meet = (a, b) => a.left < b.right + 2 && b.left < a.right + 2 && a.top < b.bottom - 2 && b.top < a.bottom - 2;

export function spreadLabels(diagram) {
  const boxes = (selector) => [...diagram.querySelectorAll(selector)].map((node) => node.getBoundingClientRect());
  const taken = boxes(".signal-name, .place-name, .mast-group [data-id], .stop-board, .derailer-block, .buffer");
  for (const label of [".point-name", ".water-name", ".road-crossing text", ".section text"].flatMap((kind) => [...diagram.querySelectorAll(kind)])) {
    const isFree = ([x, y]) => {
      label.setAttribute("transform", `translate(${x} ${y})`);
      const box = label.getBoundingClientRect();
      return !taken.some((other) => meet(box, other));
    };
    const optional = label.matches(".section text");
    if (SHIFTS.filter(([, y]) => !(optional && y)).some(isFree)) taken.push(label.getBoundingClientRect());
    else if (optional) label.remove();
    else label.removeAttribute("transform");
  }
}
