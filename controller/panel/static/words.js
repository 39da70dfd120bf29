// The panel's own words. The station's come from the server, as the same [English, Dutch] pairs.

/** @import { Words } from "./types.js" */
const WORDS = {
  emulator: ["Emulator", "Emulator"],
  hardware: ["Hardware", "Hardware"],
  mixed: ["Hardware + emulator", "Hardware + emulator"],
  halt: ["Stop all", "Noodstop"],
  resume: ["Resume", "Hervatten"],
  halted: ["Everything is stopped.", "Alles staat stil."],
  acknowledge: ["Seen", "Gezien"],
  language: ["Nederlands", "English"],
  mute: ["Bells on", "Bellen aan"],
  unmute: ["Bells off", "Bellen uit"],
  offline: ["No connection. What you see is not live.", "Geen verbinding. Dit beeld is niet actueel."],
  welcome: [
    "Tap a key, lever or button to work it, or ask the coach.",
    "Tik op een sleutel, handel of knop, of vraag het de coach.",
  ],
  hand: ["In hand", "In de hand"],
  line: ["Big screen", "Groot scherm"],
  diagram: ["Track diagram", "Sporenplan"],
  zoomIn: ["Zoom in", "Inzoomen"],
  zoomOut: ["Zoom out", "Uitzoomen"],
  zoomReset: ["Zoom right out", "Helemaal uitzoomen"],
  zoomKeys: ["The line. Zoom with + and -, pan with the arrows.", "De baan. Zoom met + en -, schuif met de pijltjes."],
  pins: ["Pins", "Pennen"],
  trains: ["Trains and orders", "Treinen en lastgevingen"],
  telephone: ["Telephone", "Telefoon"],
  noCalls: ["Nobody has called yet.", "Er is nog niet gebeld."],
  callTrain: ["Announce a train", "Trein aankondigen"],
  callBlock: ["Report the block free", "Blok vrij melden"],
  callConsult: ["Consult", "Overleggen"],
  train: ["Train", "Trein"],
  bring: ["New train at", "Nieuwe trein te"],
  drive: ["Drive on", "Rijden"],
  driveTo: ["Drive to", "Rijden tot"],
  shuntTo: ["Shunt to", "Rangeren naar"],
  turn: ["Turn", "Keren"],
  remove: ["Remove", "Weghalen"],
  standsAt: ["stands at", "staat op"],
  facing: ["The arrow is the way that it runs forward.", "De pijl is de kant die hij vooruit op rijdt."],
  nameIt: ["Name it", "Naam geven"],
  stopIt: ["Stop", "Stoppen"],
  throttle: ["Throttle", "Regelaar"],
  stoppedMode: ["stopped", "gestopt"],
  automaticMode: ["drives itself", "rijdt zelf"],
  panelMode: ["driven from the panel", "bestuurd vanaf het paneel"],
  handsetMode: ["driven by a handset", "bestuurd met een handregelaar"],
  timetable: ["Timetable", "Dienstregeling"],
  leaves: ["leaves", "vertrek"],
  stopsAt: ["stops", "stopt"],
  order: ["Give an order", "Lastgeving geven"],
  withdraw: ["Withdraw the order", "Lastgeving intrekken"],
  hold: ["Hold to move", "Vasthouden om te rijden"],
  vouch: ["I looked: it is clear", "Gekeken: het is vrij"],
  looked: ["I looked: no train in", "Gekeken: geen trein in"],
  doubtful: [
    "Nobody knows whether a train is here. Look, and tap if there is none.",
    "Onbekend of hier een trein staat. Kijk, en tik als er geen staat.",
  ],
  from: ["from", "van"],
  to: ["to", "naar"],
  section: ["Section", "Sectie"],
  close: ["Close", "Sluiten"],
  empty: ["empty", "leeg"],
  direction: ["may send", "mag zenden"],
  block: ["Block instrument", "Bloktoestel"],
  keybox: ["Key box", "Sleutelrelaiskastjes"],
  frame: ["Lever frame", "Bedieningstoestel"],
  bridge: ["Bridge", "Brug"],
  ground: ["At the track", "Bij het spoor"],
  commutator: ["Commutator", "Commutator"],
  seals: ["Sealed", "Verzegeld"],
  desk: ["Desk", "Lessenaar"],
  keys: ["Keys", "Sleutels"],
  lamps: ["Indicators", "Melders"],
  knobs: ["Points", "Wissels"],
  road: ["Road", "Overweg"],
  in: ["Press", "Drukken"],
  down: ["Turn down", "Omlaag"],
  up: ["Turn up", "Omhoog"],
  turning: ["What a tap does to an entrance button", "Wat een tik met een beginknop doet"],
  coach: ["Coach", "Coach"],
  choose: ["What would you like to do?", "Wat wil je doen?"],
  showMe: ["Show me how", "Laat zien hoe"],
  stopCoach: ["Stop", "Stoppen"],
  achieved: ["Well done.", "Goed gedaan."],
  noWay: [
    "That cannot be done just now. A train may have to move first.",
    "Dat kan nu niet. Misschien moet er eerst een trein rijden.",
  ],
  trainFirst: [
    "One moment: the autopilot sees the trains through first. Then it is your turn.",
    "Even geduld: de automaat laat eerst de treinen door. Daarna ben jij aan de beurt.",
  ],
  otherTasks: ["Other tasks", "Andere taken"],
  tapSections: [
    "You can also tap a section on the diagram, to put a train down there or to give an order.",
    "Je kunt ook op een sectie in het sporenplan tikken, om er een trein neer te zetten of een lastgeving te geven.",
  ],
  putDown: ["Put a train down", "Trein neerzetten"],
  standsHere: ["stands here", "staat hier"],
  orderFromHere: ["Give an order from here", "Lastgeving vanaf hier"],
  tapGoal: ["Now tap the section where the train must go.", "Tik nu op de sectie waar de trein heen moet."],
  outMark: ["out", "uit"],
  offMark: ["off", "uit"],
  onMark: ["on", "aan"],
  normalMark: ["normal", "normaal"],
  reverseMark: ["reverse", "om"],
  leftMark: ["left", "links"],
  rightMark: ["right", "rechts"],
  watch: ["Watch on your phone", "Kijk mee op je telefoon"],
  isNow: ["is now", "is nu"],
  isIn: ["is in section", "is in sectie"],
  keptSafe: ["The signals keep other trains away.", "De seinen houden andere treinen weg."],
  quiet: [
    "The line is empty. The signalman waits for the next train.",
    "De baan is vrij. De seinhuiswachter wacht op de volgende trein.",
  ],
  game: ["Visitors' game", "Spel voor bezoekers"],
  gameWelcome: ["Can you work this signal box? Press Start.", "Kun jij dit seinhuis bedienen? Druk op Start."],
  gameOver: ["All done. You are a signalman!", "Alles gelukt. Jij bent seinhuiswachter!"],
  noGame: ["This station has no task for the game.", "Dit station heeft geen taak voor het spel."],
  practice: [
    "This is practice: no real train moves. If you are stuck, ask the coach.",
    "Dit is oefenen: er rijdt geen echte trein. Vraag het de coach als je vastzit.",
  ],
  task: ["Task", "Taak"],
  time: ["Time", "Tijd"],
  refusals: ["Refused", "Geweigerd"],
  start: ["Start", "Start"],
  giveUp: ["Start again", "Opnieuw"],
  instructor: ["Instructor", "Instructeur"],
  jam: ["Jam it where it lies", "Laat vastlopen in zijn stand"],
  deadDetector: ["Break a detector, which then reads occupied", "Laat een detector uitvallen; die meldt dan bezet"],
  autopilot: ["Autopilot", "Automaat"],
  takeOver: [
    "The autopilot works this post. Touch anything to take over.",
    "De automaat bedient deze post. Raak iets aan om hem over te nemen.",
  ],
  more: ["More", "Meer"],
  links: ["Links for tablets", "Koppelingen voor tablets"],
  supervisor: ["Supervisor", "Toezichthouder"],
  noLinks: [
    "Start seinhuis with --host 0.0.0.0 to let tablets in.",
    "Start seinhuis met --host 0.0.0.0 om tablets toe te laten.",
  ],
  pin: ["Pin", "Pen"],
  element: ["Element", "Element"],
  now: ["Now", "Nu"],
  adjust: ["Adjust, with the emergency stop on", "Afstellen, met de noodstop ingedrukt"],
  saveAs: ["Save as", "Bewaar als"],
  saved: ["Saved in the wiring file.", "Bewaard in het bedradingsbestand."],
  unknown: ["unknown", "onbekend"],
  centre: ["Hold at the centre", "In het midden houden"],
  recording: ["Save the pins' recording (VCD)", "Opname van de pennen bewaren (VCD)"],
  level0: ["off", "uit"],
  level1: ["on", "aan"],
  level2: ["flashing", "knippert"],
  level3: ["flashing", "knippert"],
};

export let language = localStorage.getItem("language") ?? (navigator.language.startsWith("nl") ? "nl" : "en");

export function switchLanguage() {
  language = language === "nl" ? "en" : "nl";
  localStorage.setItem("language", language);
}

// Takes the page's language from a pair.
/** @param {Words} words @returns {string} */
export function pick(words) {
  if (!Array.isArray(words)) return words;
  const [english, dutch] = words;
  return language === "nl" ? dutch : english;
}

// One of the words above, or undefined if it is not listed.
/** @param {string} name */
export const word = (name) => pick(WORDS[name]);

/** @param {string} words */
export const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);

// Gives a function that looks up a phrase in this list, and fills in its braces: `{}` takes the next part, and `{1}`
// the part with that index. A name that is not listed stands for itself.
/** @param {Record<string, Words>} phrases @returns {(name: string, ...parts: (string | number)[]) => string} */
export function phrasebook(phrases) {
  return (name, ...parts) => {
    let next = 0;
    return pick(phrases[name] ?? name).replaceAll(/\{(\d?)\}/g, (_, index) => `${parts[index || next++]}`);
  };
}

/** @type {Record<string, Words>} */
let spokenNames = {};

/** @param {Record<string, Words>} spoken */
export function learnNames(spoken) {
  spokenNames = spoken;
}

// The name of a section or signal as people say it.
/** @param {string} id */
export const spokenName = (id) => pick(spokenNames[id]) ?? id.replace(/^(track|signal)\./, "");
