// Colours the query and completes its terms. The text area stays the editor, with its undo and its accessibility:
// its letters are transparent, and a coloured copy lies beneath them.

import { indexed, suggest } from "./sparql-suggestions.js";
import { tokenize } from "./sparql-tokens.js";

const form = document.querySelector("form.editor");
const box = form.querySelector("textarea");
const list = form.querySelector(".completions");
const status = form.querySelector("[role=status]");
const copy = document.createElement("pre");

let tokens = [];
let terms = [];
let offered = [];
let active = -1;
// The server counts characters, and JavaScript counts UTF-16 units.
let fault = "fault" in box.dataset ? [...box.value].slice(0, Number(box.dataset.fault)).join("").length : -1;

function paint() {
  const text = box.value;
  tokens = tokenize(text);
  const pieces = [];
  let at = 0;
  const put = (end, kind) => {
    const span = document.createElement("span");
    span.textContent = text.slice(at, end);
    span.className = kind;
    pieces.push(span);
    at = end;
  };
  const plain = (end) => {
    if (at <= fault && fault < end) {
      put(fault, "");
      put(fault + 1, "fault");
    }
    pieces.push(text.slice(at, end));
    at = end;
  };
  for (const token of tokens) {
    plain(token.start);
    put(token.end, token.start <= fault && fault < token.end ? `${token.kind} fault` : token.kind);
    token.element = pieces.at(-1);
  }
  plain(text.length);
  const last = Object.assign(document.createElement("span"), { textContent: " " }); // keeps an empty last line
  if (fault >= text.length) last.className = "fault";
  copy.replaceChildren(...pieces, last);
}

function tokenAtCaret() {
  const at = box.selectionStart;
  return at === box.selectionEnd ? tokens.find((token) => token.start < at && at <= token.end) : undefined;
}

function activate(at) {
  active = at;
  [...list.children].forEach((option, each) => option.setAttribute("aria-selected", each === at));
  if (at < 0) box.removeAttribute("aria-activedescendant");
  else box.setAttribute("aria-activedescendant", list.children[at].id);
}

function optionFor(suggestion, at) {
  const option = document.createElement("li");
  option.id = `${list.id}-${at}`;
  option.setAttribute("role", "option");
  option.appendChild(document.createElement("code")).textContent = suggestion.text;
  for (const label of suggestion.labels.slice(0, 2)) option.appendChild(document.createElement("bdi")).textContent = label;
  option.addEventListener("click", () => accept(suggestion));
  return option;
}

function show(suggestions) {
  offered = suggestions;
  list.replaceChildren(...suggestions.map(optionFor));
  list.hidden = !suggestions.length;
  status.textContent = suggestions.length ? status.dataset.offered : "";
  activate(-1);
}

function offer() {
  const token = tokenAtCaret();
  show(token ? suggest(box.value.slice(token.start, box.selectionStart), token, tokens, terms) : []);
  if (list.hidden) return;
  const [word, frame] = [token.element, copy].map((each) => each.getBoundingClientRect());
  list.style.top = `${word.bottom - frame.top}px`;
  list.style.left = `${Math.max(0, Math.min(word.left - frame.left, frame.width - list.offsetWidth))}px`;
}

function accept({ text }) {
  const token = tokenAtCaret();
  if (token) {
    box.setSelectionRange(token.start, token.end);
    // Only this older way keeps the change among those that Ctrl+Z undoes.
    if (!document.execCommand("insertText", false, text)) box.setRangeText(text, token.start, token.end, "end");
    paint();
  }
  if (text.endsWith(":")) offer();
  else show([]);
}

/** Whether the key was taken. Enter and Tab keep their usual meaning until a suggestion has been picked. */
function press(event) {
  const { key } = event;
  if (key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  else if (key === " " && event.ctrlKey) offer();
  else if (list.hidden) return false;
  else if (key === "ArrowDown") activate((active + 1) % offered.length);
  else if (key === "ArrowUp") activate((active < 1 ? offered.length : active) - 1);
  else if ((key === "Enter" || key === "Tab") && active >= 0) accept(offered[active]);
  else if (key === "Escape") show([]);
  else {
    if (/^(Arrow|Home|End|Page)/.test(key)) show([]);
    return false;
  }
  return true;
}

async function fetchTerms() {
  const answer = await fetch(form.dataset.terms).catch(() => null);
  if (!answer?.ok) return; // keywords and variables are still offered
  terms = indexed(await answer.json());
  if (document.activeElement === box && box.value !== box.defaultValue) offer();
}

copy.setAttribute("aria-hidden", "true");
box.before(copy);
box.parentElement.classList.add("coloured");
box.setAttribute("aria-autocomplete", "list");
box.setAttribute("aria-controls", list.id);
box.setAttribute("aria-describedby", `${box.getAttribute("aria-describedby") ?? ""} keys`.trim());
document.getElementById("keys").hidden = false;
box.addEventListener("input", (event) => {
  fault = -1;
  box.removeAttribute("aria-invalid");
  paint();
  if (/^insert(Text|CompositionText)$|^deleteContentBackward$/.test(event.inputType)) offer();
  else show([]);
});
box.addEventListener("keydown", (event) => {
  if (!event.isComposing && press(event)) event.preventDefault();
});
box.addEventListener("focus", fetchTerms, { once: true });
for (const type of ["blur", "click"]) box.addEventListener(type, () => show([]));
list.addEventListener("mousedown", (event) => event.preventDefault()); // the text area keeps the focus
addEventListener("pageshow", paint); // going back may restore other text

paint();
if (fault >= 0) {
  box.setSelectionRange(fault, fault);
  addEventListener("load", () => setTimeout(() => box.focus()));
}
