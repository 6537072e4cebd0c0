// Completes titles, names and subjects as the reader types. The box works without it.

document.querySelectorAll("form.searchbox[data-suggest]").forEach((form, number) => {
  const box = form.querySelector("input[name=q]");
  const list = form.querySelector(".completions");
  const kinds = JSON.parse(form.dataset.kinds);
  let offered = [];
  let active = -1;
  let asking;
  let timer;

  list.id = `completions-${number}`;
  box.autocomplete = "off";
  box.setAttribute("aria-autocomplete", "list");
  box.setAttribute("aria-controls", list.id);
  box.setAttribute("aria-haspopup", "listbox");

  function activate(at) {
    active = at;
    [...list.children].forEach((option, each) => option.setAttribute("aria-selected", each === at));
    if (at < 0) box.removeAttribute("aria-activedescendant");
    else box.setAttribute("aria-activedescendant", list.children[at].id);
  }

  function show(suggestions) {
    offered = suggestions;
    list.replaceChildren(
      ...suggestions.map((suggestion, at) => {
        const option = document.createElement("li");
        option.id = `${list.id}-${at}`;
        option.setAttribute("role", "option");
        option.appendChild(document.createElement("bdi")).textContent = suggestion.text;
        option.appendChild(document.createElement("span")).textContent = kinds[suggestion.kind];
        option.addEventListener("click", () => choose(suggestion));
        return option;
      }),
    );
    list.hidden = !suggestions.length;
    activate(-1);
  }

  function stopAsking() {
    clearTimeout(timer);
    asking?.abort();
  }

  function close() {
    stopAsking();
    show([]);
  }

  // A name or subject is a facet's value. A title is searched for, less the signs that the search language reads.
  function choose({ text, kind }) {
    const asked = new URLSearchParams(new FormData(form));
    asked.delete("q");
    if (kind === "title") asked.set("q", text.replace(/[=*"()]/g, " ").replace(/\b(AND|OR|NOT)\b/g, (word) => word.toLowerCase()));
    else asked.append(kind, text);
    location.assign(`${form.action}?${asked}`);
  }

  async function ask() {
    asking = new AbortController();
    try {
      const answer = await fetch(`${form.dataset.suggest}?${new URLSearchParams({ q: box.value })}`, { signal: asking.signal });
      show(answer.ok ? (await answer.json()).suggestions : []);
    } catch (error) {
      if (error.name !== "AbortError") show([]);
    }
  }

  box.addEventListener("input", () => {
    stopAsking();
    activate(-1);
    timer = setTimeout(ask, 80);
  });
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (list.hidden || event.isComposing) return;
    // The box itself is one of the stops.
    if (step) activate(((active + step + offered.length + 2) % (offered.length + 1)) - 1);
    else if (event.key === "Enter" && active >= 0) choose(offered[active]);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
  box.addEventListener("blur", close);
  // The box would lose the focus, and the list close, before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  if (document.activeElement === box && box.value !== box.defaultValue) ask();
});
