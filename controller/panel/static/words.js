// The panel's own words. The station's come from the server, as the same [English, Dutch] pairs.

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
  welcome: ["Tap a key to take it, and a lever to pull it.", "Tik op een sleutel om hem te nemen, op een handel om het om te leggen."],
  hand: ["In hand", "In de hand"],
  line: ["Line only", "Alleen de baan"],
  diagram: ["Track diagram", "Sporenplan"],
  pins: ["Pins", "Pennen"],
  trains: ["Trains and orders", "Treinen en lastgevingen"],
  train: ["Train", "Trein"],
  bring: ["New train at", "Nieuwe trein te"],
  drive: ["Drive on", "Rijden"],
  driveTo: ["Drive to", "Rijden tot"],
  shuntTo: ["Shunt to", "Rangeren naar"],
  turn: ["Turn", "Keren"],
  remove: ["Remove", "Weghalen"],
  order: ["Give an order", "Lastgeving geven"],
  withdraw: ["Withdraw the order", "Lastgeving intrekken"],
  hold: ["Hold to move", "Vasthouden om te rijden"],
  vouch: ["I looked: it is clear", "Gekeken: het is vrij"],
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
  pin: ["Pin", "Pen"],
  element: ["Element", "Element"],
  now: ["Now", "Nu"],
  adjust: ["Adjust, with the emergency stop on", "Afstellen, met de noodstop ingedrukt"],
  saveAs: ["Save as", "Bewaar als"],
  saved: ["Saved in the wiring file.", "Bewaard in het bedradingsbestand."],
  unknown: ["unknown", "onbekend"],
  levels: [["off", "on", "flashing", "flashing"], ["uit", "aan", "knippert", "knippert"]],
};

export let language = localStorage.getItem("language") ?? (navigator.language.startsWith("nl") ? "nl" : "en");

export function switchLanguage() {
  language = language === "nl" ? "en" : "nl";
  localStorage.setItem("language", language);
}

export const pick = (pair) => (Array.isArray(pair) ? pair[language === "nl" ? 1 : 0] : pair);
export const word = (name) => pick(WORDS[name]);
export const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);
