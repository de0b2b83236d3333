// Every screen is a plain form. This only fetches what is slow, and keeps the officer informed.

const working = document.getElementById("working");
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function showGone(element) {
  element.textContent = document.body.dataset.gone;
  element.classList.add("fault");
}

// One after another, the one just chosen first: the server reads one thing at a time.
async function fetchChecks() {
  const checks = [...document.querySelectorAll(":target [data-check]"), ...document.querySelectorAll("[data-check]")];
  for (const check of new Set(checks)) {
    try {
      const response = await fetch(check.dataset.check);
      if (!response.ok) throw new Error(response.statusText);
      check.innerHTML = await response.text();
    } catch {
      showGone(check);
    }
  }
}

async function followProgress(progress) {
  const spoken = document.getElementById("spoken");
  for (let shown = ""; ; await pause(700)) {
    try {
      const response = await fetch(progress.dataset.address);
      if (response.status !== 200) return location.replace(progress.dataset.then);
      const html = await response.text();
      if (html !== shown) progress.innerHTML = shown = html;
      const stage = document.getElementById("stage").textContent;
      if (spoken.textContent !== stage) spoken.textContent = stage;
    } catch {
      return showGone(progress);
    }
  }
}

// A field that the method does not read is not shown, and so not sent.
function followMethod(method) {
  for (const group of document.querySelectorAll("[data-for-methods]")) {
    group.hidden = group.disabled = !group.dataset.forMethods.split(" ").includes(method.value);
  }
}

function guardForms() {
  let isEdited = Boolean(document.querySelector("form[method=post] .fault")),
    isSent = false;
  const isForm = (event) => event.target.form?.method === "post" && event.target.type !== "checkbox";
  document.addEventListener("input", (event) => {
    isEdited ||= isForm(event);
  });
  document.addEventListener("submit", (event) => {
    if (isSent) event.preventDefault(); // a double click
    isSent = true;
    setTimeout(() => {
      isSent = false;
    }, 1500);
    isEdited = false;
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest("nav a, header a");
    if (link && isEdited && !link.hash && !confirm(document.body.dataset.unsaved)) event.preventDefault();
  });
  // The next page may take a while to read the logs.
  addEventListener("beforeunload", () => {
    setTimeout(() => {
      working.textContent = working.dataset.text;
    }, 600);
    setTimeout(() => {
      working.textContent = "";
    }, 20000); // a download leaves the page in place
  });
  addEventListener("pageshow", () => {
    working.textContent = "";
  });
}

guardForms();
fetchChecks();
const progress = document.getElementById("progress"),
  method = document.getElementById("method");
if (progress) followProgress(progress);
if (method) {
  followMethod(method);
  method.addEventListener("change", () => followMethod(method));
}
document.querySelector("[aria-invalid], input[aria-describedby$='-fault'], [data-focus]")?.focus();
