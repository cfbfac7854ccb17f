// What the participant sees and does. All words are set as text, never as HTML.
"use strict";

const part = (id) => document.getElementById(id);
const experiment = JSON.parse(part("experiment").textContent);
const { design, wording } = experiment;
const loudspeaker = new Loudspeaker(experiment);
const LAST_NAME = `fujiedit/${experiment.id}`;
let sitting; // the participant, with their trials, buttons, replies and answers
let current; // the trial being heard: its replays, and since when it can be answered
let isAtRisk = false; // there are answers that neither the browser nor a file holds

function added(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  element.dir = "auto";
  return element;
}

function show(id) {
  for (const page of ["welcome", "pause", "trial", "end"]) part(page).hidden = page !== id;
}

const typedName = () => part("name").value.trim().normalize("NFC");
const storedFor = (name) => recall(`${LAST_NAME}/${name}`) || { replies: {}, answers: [] };

function showEarlierReplies() {
  const { replies, answers } = storedFor(typedName());
  part("questions").hidden = answers.length > 0;
  for (const [column, reply] of Object.entries(replies)) part(column).value = reply;
}

function store() {
  const { participant, replies, answers } = sitting;
  isAtRisk = !remember(`${LAST_NAME}/${participant}`, { replies, answers });
  remember(LAST_NAME, participant);
}

async function begin(event) {
  event.preventDefault();
  const participant = typedName();
  if (!isUsableName(participant, experiment.longest_name)) {
    part("problem").textContent = `${wording.name_prompt}: A–Z, 0–9`;
    return;
  }
  part("problem").textContent = "";
  part("begin").disabled = true;
  loudspeaker.wake();
  const replies = experiment.questions.map(({ column }) => [column, part(column).value.trim()]);
  sitting = {
    participant,
    replies: Object.fromEntries(replies),
    answers: storedFor(participant).answers,
    trials: await planTrials(experiment, participant),
    buttons: await buttonOrder(experiment, participant),
  };
  store();
  sitting.buttons.forEach((number, place) => {
    const box = added(part("answers"), "div");
    const button = added(box, "button", experiment.answers[number - 1]);
    button.onclick = () => answer(number);
    added(box, "small", place < 9 ? `[${place + 1}]` : "");
  });
  setInterval(tick, 10);
  present();
}

function allow(mayAnswer, mayReplay) {
  for (const button of part("answers").querySelectorAll("button")) button.disabled = !mayAnswer;
  part("replay").disabled = !mayReplay;
}

function pause(text) {
  current = null;
  part("message").textContent = text;
  show("pause");
}

function present() {
  const { answers, trials } = sitting;
  current = null;
  if (answers.length >= trials.length) return show("end");
  const number = answers.length + 1;
  part("counter").textContent =
    number <= design.practice
      ? `${wording.practice_label} ${number} / ${design.practice}`
      : `${number - design.practice} / ${trials.length - design.practice}`;
  // A button that kept the focus would mark the last answer, and Space would press it.
  document.activeElement.blur();
  allow(false, false);
  show("trial");
  loudspeaker.wake();
  loudspeaker.prepare(trials[answers.length].sounds);
  loudspeaker.play();
  current = { replays: 0, answerableSince: null };
}

function replay() {
  current.replays++;
  part("replay").disabled = true;
  loudspeaker.wake();
  loudspeaker.play();
}

function tick() {
  if (!current) return;
  const { seconds, at } = loudspeaker.heard();
  const { onsets, buffer } = loudspeaker;
  const isOver = seconds >= buffer.duration;
  const begun = onsets.filter((onset) => onset < seconds).length;
  const lamps = onsets.map((_, n) => (!isOver && n + 1 === begun ? "●" : "○"));
  part("lamps").textContent = lamps.join("  ");
  if (isOver || (design.early_answers && begun === onsets.length)) {
    current.answerableSince ??= at - 1000 * (seconds - onsets[onsets.length - 1]);
  }
  allow(current.answerableSince !== null, isOver && current.replays < design.replays);
}

function answer(number) {
  const seconds = Math.round(performance.now() - current.answerableSince) / 1000;
  loudspeaker.stop();
  // The same page in another tab may have got further, and its answers must not be replaced.
  const stored = storedFor(sitting.participant).answers;
  if (stored.length > sitting.answers.length) {
    sitting.answers = stored;
    return pause(experiment.instructions);
  }
  const { replays } = current;
  sitting.answers.push({ answer: number, reaction_time: seconds, replays, time: localTime() });
  store();
  const done = sitting.answers.length - design.practice;
  const isLast = sitting.answers.length === sitting.trials.length;
  if (done === 0) pause(wording.practice_end_text);
  else if (done > 0 && !isLast && done % design.break_every === 0) pause(wording.break_text);
  else present();
}

function save() {
  download(`${sitting.participant}.csv`, answersFile(experiment, sitting));
  isAtRisk = false;
}

// French and Czech keyboards have letters on the row of digits, so the key's place counts too.
function digitOf({ key, code, shiftKey }) {
  const byPlace = shiftKey ? null : code.match(/^Digit(\d)$/);
  return /^\d$/.test(key) ? Number(key) : Number(byPlace?.[1]);
}

function press(event) {
  if (!sitting || event.ctrlKey || event.altKey || event.metaKey) return;
  const isSpace = event.key === " ";
  let button;
  if (current) {
    const answers = part("answers").querySelectorAll("button");
    button = isSpace ? part("replay") : answers[digitOf(event) - 1];
  } else if (isSpace && !part("pause").hidden) {
    button = part("go-on");
  }
  if (button) event.preventDefault();
  // A key that is held down must not answer the next trial too.
  if (!event.repeat) button?.click();
}

async function setUp() {
  const texts = {
    instructions: experiment.instructions,
    "name-prompt": wording.name_prompt,
    "go-on": wording.start_label,
    question: experiment.question,
    replay: wording.replay_label,
    "end-text": wording.end_text,
    "save-text": wording.save_text,
    save: wording.save_label,
  };
  for (const [id, text] of Object.entries(texts)) part(id).textContent = text;
  for (const { column, text, choices } of experiment.questions) {
    const field = added(added(part("questions"), "label", text), choices.length ? "select" : "input");
    field.id = column;
    for (const choice of choices.length ? ["", ...choices] : []) field.add(new Option(choice, choice));
  }
  part("answers").classList.toggle("scale", design.task === "rating");
  part("replay").hidden = design.replays === 0;
  part("name").value = recall(LAST_NAME) || "";
  part("name").oninput = showEarlierReplies;
  showEarlierReplies();
  part("welcome").onsubmit = begin;
  part("go-on").onclick = present;
  part("replay").onclick = replay;
  part("save").onclick = save;
  addEventListener("keydown", press);
  addEventListener("beforeunload", (event) => isAtRisk && event.preventDefault());
  show("welcome");
  await loudspeaker.load();
  part("begin").textContent = wording.start_label;
  part("begin").disabled = false;
}

const complain = (error) => {
  part("problem").textContent = `This browser cannot run the experiment: ${error.message}`;
};
addEventListener("error", complain);
addEventListener("unhandledrejection", (event) => complain(event.reason));
setUp();
