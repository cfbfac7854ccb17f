// A participant's answers: kept in the browser, and saved as listening/answers.py writes them.
"use strict";

// Return the character that a code must not have, "" if it is too short or long, or else null.
function faultOf(code, longest) {
  const character = code.match(/^[^\p{L}\p{N}_]|[<>:"/\\|?*\x00-\x1f]/u);
  if (character) return character[0];
  return code && [...code].length <= longest ? null : "";
}

// As code_key in listening/answers.py.
const codeKey = (code) => code.normalize("NFKC").toUpperCase().toLowerCase().replace(/\s+/g, " ");

const unique = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

// The browser's storage may be full or forbidden. The page then works without it.
function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

// One person's way through the experiment. Each has its own place in the storage, and is never
// removed. Its rows are complete, so they can be saved however the experiment has changed since.
class Run {
  static storedFor({ id }) {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    return keys
      .filter((key) => key.startsWith(`fujiedit/${id}/run/`))
      .map((key) => Object.assign(new Run(), attempt(() => JSON.parse(localStorage.getItem(key)))))
      .filter((run) => run.key)
      .sort((one, other) => other.changed - one.changed);
  }

  static begin({ id }, participant, replies) {
    const key = `fujiedit/${id}/run/${unique()}`;
    return Object.assign(new Run(), { key, participant, replies });
  }

  rows = [];
  replays = 0; // of the trial that is to be answered next
  wasHeard = false; // that trial has been heard
  isSaved = false;
  tab = null; // the one tab that may add to this run

  stored() {
    return attempt(() => JSON.parse(localStorage.getItem(this.key)));
  }

  // Go on in this tab, from wherever another has got to.
  claim() {
    Object.assign(this, this.stored(), { tab: unique() });
    this.store();
  }

  isTakenOver() {
    return this.isStored && (this.stored() ?? this).tab !== this.tab;
  }

  store() {
    this.changed = Date.now();
    this.isStored = true;
    try {
      localStorage.setItem(this.key, JSON.stringify(this));
    } catch {
      this.isStored = false;
    }
  }

  add(row) {
    this.rows.push({ trial: this.rows.length + 1, ...row, replays: this.replays, time: localTime() });
    Object.assign(this, { replays: 0, wasHeard: false, isSaved: false });
    this.store();
  }

  // Whether the answers so far are those to the first of these trials.
  fits(trials) {
    const isAt = (row, n) => row.block === trials[n]?.block && row.checksum === trials[n].checksum;
    return this.rows.every(isAt);
  }

  csv({ columns: usual, version }) {
    const { participant, replies } = this;
    const columns = [...usual, ...Object.keys(replies)];
    const rows = this.rows.map((row) => ({ participant, run_in: "browser", version, ...row, ...replies }));
    const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
    return `\ufeff${lines.map((cells) => `${cells.map(csvCell).join(",")}\n`).join("")}`;
  }
}

function localTime() {
  const offset = -new Date().getTimezoneOffset();
  const clock = new Date(Date.now() + offset * 60000).toISOString().slice(0, 19);
  const zone = new Date(Math.abs(offset) * 60000).toISOString().slice(11, 16);
  return `${clock}${offset < 0 ? "-" : "+"}${zone}`;
}

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  // The apostrophe keeps a spreadsheet from taking the text for a formula.
  const text = /^'*\s*[=+\-@]/.test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = name;
  link.click();
}
