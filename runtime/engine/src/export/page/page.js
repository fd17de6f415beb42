// Shows the report in #data. Text from the spec reaches the page only as text nodes.
//
// `values` holds each distinct value once, so equal values have equal indices. An entry is the text of an atom, or
// `{ kind, keys, items }` with the indices of its parts. Only the rows in view and the values unfolded are built.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);
const { values, steps, actions, loopStart } = report;

const ROW_HEIGHT = 28;
const PREVIEW_WIDTH = 72;
const MEMBERS_AT_ONCE = 200;
const NOTATION = {
  set: { open: "{", close: "}", separator: ", " },
  sequence: { open: "<<", close: ">>", separator: ", " },
  record: { open: "[", close: "]", separator: ", ", arrow: " |-> " },
  function: { open: "(", close: ")", separator: " @@ ", arrow: " :> " },
};

const $ = (selector) => document.querySelector(selector);
const count = (number) => number.toLocaleString("en");

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

// Values

const isAtom = (id) => typeof values[id] === "string";

/** The value in TLA+, which may stop anywhere once it is longer than `room`. */
function text(id, room = Infinity) {
  if (isAtom(id)) return values[id];
  const { kind, keys, items } = values[id];
  const { open, close, separator, arrow } = NOTATION[kind];
  let out = open;
  for (let index = 0; index < items.length && out.length <= room; index++) {
    if (index > 0) out += separator;
    if (keys) out += text(keys[index], room - out.length) + arrow;
    out += text(items[index], room - out.length);
  }
  return out + close;
}

const fits = (id) => isAtom(id) || text(id, PREVIEW_WIDTH).length <= PREVIEW_WIDTH;
const preview = (id) => (fits(id) ? text(id) : text(id, PREVIEW_WIDTH).slice(0, PREVIEW_WIDTH) + "…");
const alike = (old, id) => !isAtom(old) && !isAtom(id) && values[old].kind === values[id].kind;

/** Pairs the members of two values of one kind as `{ name, old, id }`; one that came or went lacks `old` or `id`. */
function align(old, id) {
  const [before, after] = [values[old], values[id]];
  if (after.kind === "sequence") return alignSequences(before.items, after.items);
  const keysOf = (value) => value.keys ?? value.items;
  const member = (key, old, id) => ({ name: after.keys && text(key), old, id });
  const left = new Map(keysOf(before).map((key, index) => [key, before.items[index]]));
  const members = keysOf(after).map((key, index) => member(key, left.get(key), after.items[index]));
  for (const key of keysOf(after)) left.delete(key);
  return members.concat([...left].map(([key, old]) => member(key, old, undefined)));
}

/** Matches the common start and end, so that taking the head of a queue is one change. */
function alignSequences(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  const members = [];
  for (let index = 0; index < Math.max(before.length, after.length) - end; index++) {
    const within = (items) => (index < items.length - end ? items[index] : undefined);
    members.push({ name: `${index + 1}`, old: within(before), id: within(after) });
  }
  for (let index = after.length - end; index < after.length; index++) {
    members.push({ name: `${index + 1}`, old: after[index], id: after[index] });
  }
  return members;
}

/** What the user has folded or unfolded, by path; it lasts from step to step. */
const unfolded = new Map();

function memberView({ name, old, id }, arrow, path) {
  const label = name === undefined ? [] : [element("span", "key", name), arrow];
  if (old === undefined || id === undefined) {
    const [tag, sign, only] = id === undefined ? ["del", "− ", old] : ["ins", "+ ", id];
    return valueView(only, only, path, (shown) => element(tag, "", sign, ...label, shown));
  }
  if (old === id) return valueView(id, id, path, (shown) => element("span", "", ...label, shown));
  if (alike(old, id)) return valueView(old, id, path, (shown) => element("span", "", element("mark", "", label[0]), arrow, shown));
  const was = element("del", "", preview(old));
  return valueView(id, id, path, (shown) => element("span", "", ...label, was, " → ", element("ins", "", shown)));
}

function valueView(old, id, path, heading) {
  if (old === id && fits(id)) return element("div", "leaf", heading(text(id)));
  const { kind, items } = values[id];
  const shown = element("span", "", element("span", "preview", preview(id)), element("span", "faint", `${kind} of ${count(items.length)}`));
  const summary = element("summary", "", heading(shown));
  const details = element("details", "", summary);
  const fill = () => {
    if (details.children.length === 1) details.append(membersView(align(old, id), NOTATION[kind].arrow ?? ": ", path, old !== id));
  };
  details.open = unfolded.get(path) ?? old !== id;
  if (details.open) fill();
  summary.addEventListener("click", () => {
    unfolded.set(path, !details.open);
    fill();
  });
  return details;
}

function membersView(members, arrow, path, hasChanges) {
  const isChanged = (member) => member.old !== member.id;
  if (hasChanges && $("#changes-only").checked) {
    members = members.filter(isChanged);
  } else if (members.length > MEMBERS_AT_ONCE) {
    members = members.filter(isChanged).concat(members.filter((member) => !isChanged(member)));
  }
  const list = element("div", path ? "members" : "");
  const more = element("button", "");
  const showMore = () => {
    for (const member of members.splice(0, MEMBERS_AT_ONCE)) {
      more.before(memberView(member, arrow, `${path}\n${member.name ?? member.id ?? member.old}`));
    }
    more.textContent = `${count(members.length)} more`;
    if (members.length === 0) more.remove();
  };
  more.addEventListener("click", showMore);
  list.append(more);
  showMore();
  return list;
}

// Steps. The last of a lasso repeats the state at `loopStart`.

let selected = 0;
const isEnding = (index) => loopStart !== null && index === steps.length - 1;
const isInLoop = (index) => loopStart !== null && index >= loopStart;
const members = (index) => align(steps[Math.max(index - 1, 0)].state, steps[index].state);

function rowView(index) {
  const changed = members(index).filter(({ old, id }) => old !== id).map(({ name }) => name);
  const number = element("span", "number", isEnding(index) ? "↺" : `${index + 1}`);
  const row = element("div", "row", number, steps[index].label, element("span", "faint", " ", changed.join(" ")));
  row.id = `row-${index + 1}`;
  row.style.top = `${index * ROW_HEIGHT}px`;
  row.classList.toggle("in-loop", isInLoop(index));
  row.classList.toggle("ending", isEnding(index));
  const attributes = { role: "option", "aria-selected": index === selected, "aria-posinset": index + 1, "aria-setsize": steps.length };
  for (const [name, value] of Object.entries(attributes)) row.setAttribute(name, value);
  row.addEventListener("click", () => select(index));
  return row;
}

function showRows() {
  const { scrollTop, clientHeight } = $("#steps");
  const first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - 10, 0);
  const end = Math.min(Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + 10, steps.length);
  $("#rows").replaceChildren(...Array.from({ length: end - first }, (_, offset) => rowView(first + offset)));
}

function select(index) {
  selected = Math.min(Math.max(index, 0), steps.length - 1);
  const [list, top] = [$("#steps"), selected * ROW_HEIGHT];
  list.scrollTop = Math.max(Math.min(list.scrollTop, top), top + ROW_HEIGHT - list.clientHeight);
  list.setAttribute("aria-activedescendant", `row-${selected + 1}`);
  showRows();

  const { label, action } = steps[selected];
  const place = isEnding(selected) || !isInLoop(selected) ? "" : selected === loopStart ? " · the loop starts here" : " · in the loop";
  $("#step-title").replaceChildren(isEnding(selected) ? label : `State ${selected + 1}: ${label}`, element("span", "faint", place));
  $("#state").replaceChildren(membersView(members(selected), " = ", "", selected > 0));
  $("#source").hidden = action === null;
  if (action !== null) {
    $("#source figcaption").textContent = actions[action].location;
    $("#source pre").textContent = actions[action].source;
  }
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const page = Math.floor($("#steps").clientHeight / ROW_HEIGHT);
  const anywhere = { ArrowLeft: selected - 1, k: selected - 1, ArrowRight: selected + 1, j: selected + 1, Home: 0, End: Infinity, l: loopStart };
  const inList = { ArrowUp: selected - 1, ArrowDown: selected + 1, PageUp: selected - page, PageDown: selected + page };
  const target = anywhere[event.key] ?? (event.target === $("#steps") ? inList[event.key] : undefined);
  if (event.key === "c") {
    $("#changes-only").click();
  } else if (typeof target === "number") {
    event.preventDefault();
    select(target);
    $("#steps").focus({ preventScroll: true });
  }
}

function showTrace() {
  $("#trace").hidden = false;
  $("#loop-key").hidden = loopStart === null;
  $("#rows").style.height = `${steps.length * ROW_HEIGHT}px`;
  $("#rows").style.setProperty("--digits", `${String(steps.length).length}ch`);
  $("#steps").addEventListener("scroll", showRows);
  $("#changes-only").addEventListener("change", () => select(selected));
  addEventListener("resize", showRows);
  addEventListener("keydown", onKey);
  const selectLinked = () => select((parseInt(location.hash.slice(1), 10) || 1) - 1);
  addEventListener("hashchange", selectLinked);
  selectLinked();
  $("#steps").focus({ preventScroll: true });
}

// The rest of the page

function showCoverage() {
  const most = report.coverage.reduce((most, { generated }) => Math.max(most, generated), 1);
  for (const { action, distinct, generated } of report.coverage) {
    const { name, location, source } = actions[action];
    const summary = element("summary", "", name, element("span", "never", generated === 0 ? " never taken" : ""));
    const bar = element("div", "bar");
    bar.style.width = `${(100 * generated) / most}%`;
    $("#coverage tbody").append(element("tr", "",
      element("td", "", element("details", "", summary, element("div", "faint", location), element("pre", "", source))),
      element("td", "number", distinct === null ? "" : count(distinct)),
      element("td", "number", count(generated)),
      element("td", "", bar)));
  }
  $("#coverage").hidden = report.coverage.length === 0;
}

function showList(selector, items) {
  for (const item of items) $(selector).append(element("li", "", item));
  $(selector).hidden = items.length === 0;
}

document.title = `${report.model}: ${report.verdict}`;
$("#model").textContent = report.model;
$("#verdict").textContent = report.verdict;
$("#verdict").classList.toggle("passed", report.passed);
for (const [name, number] of report.counts) {
  $("#counts").append(element("div", "", element("dt", "", name), element("dd", "", count(number))));
}
$("#details").textContent = report.details;
$("#details").hidden = !report.details;
showList("#warnings", report.warnings);
showList("#notes", report.notes);
showCoverage();
if (steps.length > 0) showTrace();
