// A participant's answers: kept in the browser, and saved as listening/answers.py writes them.
"use strict";

function isUsableName(name, longest) {
  const isDevice = /^(con|prn|aux|nul|com\d|lpt\d)(\..*)?$/i.test(name);
  const isPlain = /^[\p{L}\p{N}_][^<>:"/\\|?*\x00-\x1f]*$/u.test(name);
  return isPlain && !isDevice && [...name].length <= longest;
}

// Both return false if the browser keeps nothing for this page.
function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key));
  } catch {
    return false;
  }
}

function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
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

function answersFile(experiment, { participant, replies, answers, trials, buttons }) {
  const rows = answers.map((given, n) => {
    const { block, sounds, checksum } = trials[n];
    const [sound1, sound2, sound3] = sounds;
    return {
      ...{ participant, trial: n + 1, block, sound1, sound2, sound3, checksum },
      ...given,
      label: experiment.answers[given.answer - 1],
      correct: sound3 ? Number(sounds[given.answer - 1] === sound3) : null,
      ...{ buttons: buttons.join(" "), run_in: "browser", version: experiment.version },
      ...replies,
    };
  });
  const { columns } = experiment;
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  return `\ufeff${lines.map((cells) => `${cells.map(csvCell).join(",")}\n`).join("")}`;
}

function download(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  link.download = name;
  link.click();
}
