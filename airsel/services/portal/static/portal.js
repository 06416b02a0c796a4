// Conveniences only: every page works without this file.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];

async function fetchPage(url, options) {
  const response = await fetch(url, options);
  return { response, page: new DOMParser().parseFromString(await response.text(), "text/html") };
}

function showLocalTimes(root) {
  for (const time of all("time[datetime]", root)) {
    time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
}

// Keeps a region up to date. When the page no longer has it, the job has ended and the whole page is new.
async function follow(region, delay = 400) {
  await new Promise((resume) => setTimeout(resume, delay));
  try {
    const { response, page } = await fetchPage(location.href);
    if (response.status !== 429 && response.status < 500) {
      const fresh = page.getElementById(region.id);
      if (!fresh) return location.reload();
      showLocalTimes(fresh);
      if (fresh.textContent !== region.textContent) region.replaceChildren(...fresh.childNodes);
      if (!("live" in fresh.dataset)) return;
    }
  } catch {
    // The service may be restarting; the job is safe, so keep asking.
  }
  follow(region, Math.min(delay * 1.3, Number(region.dataset.live)));
}

// Adds a load or switches units without leaving the page. The server still lays out the form.
async function redraw(form, button) {
  const body = new URLSearchParams(new FormData(form, button));
  const opened = all("details[open]", form).map((fold) => fold.id);
  form.inert = true;
  const answer = await fetchPage(form.getAttribute("action"), { method: "POST", body }).catch(() => null);
  const fresh = answer?.page.getElementById(form.id);
  form.inert = false;
  if (!fresh) {
    delete button.dataset.redraw;
    return form.requestSubmit(button);
  }
  for (const fold of all("details", fresh)) fold.open ||= opened.includes(fold.id);
  const next = fresh.querySelector("[autofocus]");
  next?.removeAttribute("autofocus");
  form.replaceWith(fresh);
  enhance(fresh);
  next?.focus();
}

function searchMachines(input) {
  const list = document.getElementById(`${input.id}-matches`);
  let latest = 0;
  const open = (shown) => {
    list.hidden = !shown;
    input.setAttribute("aria-expanded", shown);
    input.removeAttribute("aria-activedescendant");
  };
  const close = () => {
    latest++;
    list.replaceChildren();
    open(false);
  };
  const choose = (option) => {
    input.value = option.dataset.name;
    input.dispatchEvent(new Event("change", { bubbles: true }));
    close();
  };
  const active = () => document.getElementById(input.getAttribute("aria-activedescendant"));

  input.removeAttribute("list");
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  close();
  input.addEventListener("blur", close);
  input.addEventListener("input", async () => {
    const asked = ++latest;
    await new Promise((resume) => setTimeout(resume, 120));
    if (asked !== latest) return;
    const answer = await fetchPage(`${list.dataset.source}?q=${encodeURIComponent(input.value)}`).catch(() => null);
    if (asked !== latest) return;
    list.replaceChildren(...(answer ? all("[role=option]", answer.page) : []));
    open(list.children.length > 0);
  });
  input.addEventListener("keydown", (event) => {
    if (list.hidden) return;
    const options = [...list.children];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      const next = options.at(active() ? (options.indexOf(active()) + step) % options.length : Math.min(step, 0));
      for (const option of options) option.setAttribute("aria-selected", option === next);
      input.setAttribute("aria-activedescendant", next.id);
      next.scrollIntoView({ block: "nearest" });
    } else if (event.key === "Enter") {
      if (active()) choose(active());
      close();
    } else if (event.key === "Escape") {
      close();
    } else {
      return;
    }
    event.preventDefault();
  });
  list.addEventListener("mousedown", (event) => {
    event.preventDefault(); // or the field loses focus, and the list closes under the pointer
    const option = event.target.closest("[role=option]");
    if (option) choose(option);
  });
}

// Shows what the form would give, after each pause in typing. One question is out at a time, so answers keep their order.
function followEdits(panel) {
  const form = panel.closest("form");
  const fields = () => new URLSearchParams(new FormData(form)).toString();
  const glance = (preview) => (form.querySelector("#glance").textContent = preview?.dataset.glance ?? "");
  let shown = fields();
  let timer;
  let queue = Promise.resolve();
  const refresh = async () => {
    const asked = fields();
    if (asked !== shown && form.isConnected) {
      const answer = await fetchPage(panel.dataset.source, { method: "POST", body: new URLSearchParams(asked) }).catch(() => null);
      const fresh = answer?.page.getElementById("previewed");
      const old = panel.querySelector("#previewed");
      shown = fresh && asked;
      glance(fresh);
      // An answer to other figures must not stay on show.
      if (fresh) old.replaceWith(fresh);
      else old.textContent = "There is no preview just now. You can still send the form.";
    }
    panel.setAttribute("aria-busy", asked !== fields());
  };
  glance(panel.querySelector("#previewed"));
  for (const edit of ["input", "change"]) {
    form.addEventListener(edit, () => {
      if (fields() !== shown) panel.setAttribute("aria-busy", true);
      clearTimeout(timer);
      timer = setTimeout(() => (queue = queue.then(refresh)), 300);
    });
  }
}

function enhance(root) {
  showLocalTimes(root);
  all("[data-live]", root).forEach((region) => follow(region));
  all("input[name=machine][list]", root).forEach(searchMachines);
  all("#preview", root).forEach(followEdits);
}

document.addEventListener("submit", (event) => {
  if (event.submitter && event.target.id === "request" && "redraw" in event.submitter.dataset) {
    event.preventDefault();
    redraw(event.target, event.submitter);
  }
});

// A link to a field opens the fold that holds it.
document.addEventListener("click", (event) => {
  const link = event.target.closest("#request a[href^='#']");
  const field = link && document.getElementById(link.hash.slice(1));
  if (!field) return;
  event.preventDefault();
  field.closest("details")?.setAttribute("open", "");
  field.focus();
});

// The second click of a double click would find the job gone, and say so as an error.
document.addEventListener("click", (event) => {
  if (event.detail > 1 && event.target.matches(".danger")) event.preventDefault();
});

// The unit beside a field is that of a bare number, so it steps aside for one that is typed.
document.addEventListener("input", ({ target }) => {
  const ownUnit = /[a-df-z°"″]/i.test(target.value);
  target.closest(".quantity")?.classList.toggle("own-unit", ownUnit);
});

// A file that is too large is refused before it is sent.
document.addEventListener("change", ({ target }) => {
  if (!target.dataset.maxBytes) return;
  const tooLarge = target.files[0]?.size > Number(target.dataset.maxBytes);
  target.setCustomValidity(tooLarge ? target.dataset.tooLarge : "");
  target.reportValidity();
});

// Prices that are typed but not saved would be lost by any other button or link.
let unsaved = null;
document.addEventListener("input", ({ target }) => {
  if (target.form?.matches("#prices, [data-guard]")) unsaved = target.form;
});
document.addEventListener("submit", ({ target }) => {
  if (target === unsaved) unsaved = null;
});
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

enhance(document);
