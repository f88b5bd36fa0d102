// Reading and writing the form: its inputs as a query, and its mistakes.

export const form = document.getElementById("form");
const fields = [...form.querySelectorAll("[data-default]")];
const readingFields = [...form.querySelectorAll("[data-source=file] [data-default]:not(#ticket)")];

function textOf(field) {
  if (field.type === "checkbox") return field.checked ? field.value : "";
  return field.type === "radio" ? form.elements[field.name].value : field.value;
}

function isInUse(field) {
  const source = field.closest("[data-source]")?.dataset.source;
  return !source || source === form.elements.source.value;
}

// A field that is empty is left out, unless it would then take a default. `instead` has texts
// that stand in for those of some fields.
export function currentQuery(instead) {
  const query = new URLSearchParams();
  for (const field of fields.filter(isInUse)) {
    const text = instead[field.name] ?? textOf(field);
    if (text || field.dataset.default) query.set(field.name, text);
  }
  return query.toString();
}

function setText(field, text) {
  if (field.type === "checkbox" || field.type === "radio") {
    field.checked = field.value === text;
    return;
  }
  field.value = text;
  if (field.value !== text) field.add?.(new Option(text, text, false, true));
}

export function unfold(field) {
  field.closest("details")?.setAttribute("open", "");
}

// `texts` has the new text of some fields, by name.
export function fill(texts) {
  for (const field of fields.filter((field) => field.name in texts)) {
    setText(field, texts[field.name]);
    if (texts[field.name] && !field.closest("[data-source]")) unfold(field);
  }
}

// The server puts back what links had written for another board. With no `texts`, it has not.
export function showUndone(notice, texts) {
  document.getElementById("undone").textContent = notice;
  if (!texts) return;
  fill(texts);
  form.dispatchEvent(new Event("undone"));
}

export function fillFromAddress() {
  const query = new URLSearchParams(location.search);
  const texts = fields.map((field) => [field.name, query.get(field.name) ?? field.dataset.default]);
  fill(Object.fromEntries(texts));
}

// How one file is read, and where it is from, says nothing of the next.
export function forgetReading() {
  for (const field of readingFields) setText(field, "");
}

// The board's usual load, and the file with what was said about it.
export function showWhatFollows() {
  const milliamps = form.elements.board.selectedOptions[0]?.dataset.milliamps;
  form.elements.load_ma.placeholder = milliamps ?? "";
  const ticket = document.getElementById("ticket").value;
  const name = ticket.slice(ticket.indexOf("-") + 1);
  const given = readingFields.filter((field) => field.value);
  const answers = given.map((field) => `${field.labels[0].textContent}: ${field.value}`);
  document.getElementById("file-name").textContent = [name, ...answers].join(" · ");
}

// `faults` has HTML from the server, by the field's name. The empty name is for no field.
export function showFaults(faults) {
  for (const box of document.querySelectorAll(".fault")) {
    const name = box.id.replace(/-fault$/, "");
    const field = name ? document.getElementById(name) : null;
    box.innerHTML = faults[name] ?? "";
    field?.removeAttribute("aria-invalid");
    if (name in faults) {
      field?.setAttribute("aria-invalid", "true");
      unfold(box);
    }
  }
}

export function linkTo(name) {
  const link = document.createElement("a");
  link.href = `#${name}`;
  link.textContent = document.getElementById(name).labels?.[0].textContent ?? "Weather";
  return link;
}
