// Saves the result sheet while it is typed, and shows what the server derives from it.
"use strict";

(() => {
  const PAUSE_MS = 350;
  const RETRY_MS = 5000;
  const form = document.querySelector("[data-sheet]");
  const status = form.querySelector("[data-status]");
  const saveButton = form.querySelector("[data-save]");
  let unsaved = "unsaved" in form.dataset;
  let leaving = false;
  let saving = null; // the request under way; there is only ever one, so versions follow in order
  let timer;

  function say(text, bad = false) {
    status.textContent = text;
    status.classList.toggle("bad", bad);
  }

  function show({ texts, marks }) {
    for (const [id, text] of Object.entries(texts)) {
      const element = document.getElementById(id);
      if (element && element.textContent !== text) element.textContent = text;
    }
    for (const field of form.querySelectorAll("input:not([type=hidden])")) {
      field.classList.toggle("doubtful", marks[field.name] === "doubtful");
      if (marks[field.name] === "invalid") field.setAttribute("aria-invalid", "true");
      else field.removeAttribute("aria-invalid");
    }
  }

  async function send() {
    const body = new FormData(form);
    body.delete("files");
    body.set("action", "autosave");
    // The token changes at each sign-in, which may have happened in another tab.
    const token = document.cookie.match(/(?:^|; )(?:__Host-)?csrftoken=([^;]+)/)?.[1];
    if (token) body.set("csrfmiddlewaretoken", token);
    const response = await fetch(form.getAttribute("action"), { method: "POST", body });
    if (response.redirected || response.status === 403) {
      return { refusal: "You are signed out. Sign in again in another tab, then go on here.", retry: true };
    }
    const answer = await response.json();
    if (token) form.elements.csrfmiddlewaretoken.value = token;
    show(answer);
    return answer;
  }

  async function save() {
    if (saving || leaving) return;
    unsaved = false;
    saving = send().catch(() => ({ refusal: "The site cannot be reached. Trying again.", retry: true }));
    const answer = await saving;
    saving = null;
    if (answer.refusal) {
      unsaved = true;
      say(`Not saved. ${answer.refusal}`, true);
      if (answer.conflict) saveButton.textContent = "Compare the two";
      if (answer.retry) schedule(RETRY_MS);
      return;
    }
    form.elements.version.value = answer.version;
    saveButton.textContent = "Save draft";
    if (unsaved) schedule(0);
    else say("Draft saved. Not yet submitted.");
  }

  function schedule(delay) {
    clearTimeout(timer);
    timer = setTimeout(save, delay);
  }

  form.addEventListener("input", (event) => {
    if (event.target.type === "file") return;
    unsaved = true;
    leaving = false;
    if (!status.classList.contains("bad")) say("Saving…");
    schedule(PAUSE_MS);
  });

  form.elements.files.addEventListener("change", () => form.requestSubmit(saveButton));

  form.addEventListener("click", (event) => {
    const question = event.target.closest("[data-confirm]")?.dataset.confirm;
    if (question && !confirm(question)) event.preventDefault();
    if (event.target.closest("[data-leave]")) leaving = true;
  });

  // A button waits for a save under way, whose new version it has to send.
  form.addEventListener("submit", (event) => {
    const again = leaving;
    if (saving || again) event.preventDefault();
    if (saving) saving.then(() => setTimeout(() => form.requestSubmit(event.submitter)));
    else leaving = true;
    // A second click is ignored, but not for ever: the first may have been cancelled.
    if (leaving && !again) setTimeout(() => (leaving = false), RETRY_MS);
  });

  addEventListener("pageshow", () => (leaving = false));
  addEventListener("beforeunload", (event) => {
    if ((unsaved || saving) && !leaving) event.preventDefault();
  });
})();
