// Runs the page again while results are awaited, and starts the downloads that are ready.
const AFTER_PRESS = 1500, AFTER_INPUT = 500, LOOK_EVERY = 100;  // milliseconds

function tabState() {
  if (!window.eprealizePulse) {
    const state = window.eprealizePulse = {quietFrom: 0, saved: new Set()};
    const pauses = {pointerdown: AFTER_PRESS, pointerup: AFTER_INPUT, keydown: AFTER_INPUT, input: AFTER_INPUT};
    for (const [name, pause] of Object.entries(pauses)) {
      addEventListener(name, () => state.quietFrom = Date.now() + pause, true);
    }
  }
  return window.eprealizePulse;
}

// The keys of the controls that are there. The code of one may still be on its way.
function mountedKeys() {
  const boxes = document.querySelectorAll('.stElementContainer[class*="st-key-"]:has(input, textarea, button)');
  return [...boxes].map(box => box.className.match(/st-key-(\S+)/)[1]);
}

export default function ({data, setTriggerValue}) {
  const state = tabState();
  let due = data.delay === null ? Infinity : Date.now() + data.delay;
  clearInterval(state.timer);
  const timer = state.timer = setInterval(() => {
    const unsaved = data.files.filter(key => !state.saved.has(key));
    for (const key of unsaved) {
      const button = document.querySelector(`.st-key-${key} button:enabled`);
      if (button) state.saved.add(key);
      button?.click();
    }
    // A tick that met a run of the user's would cut it short.
    const isIdle = document.querySelector(".stApp")?.dataset.testScriptState === "notRunning";
    // For a moment after it mounts, a control holds its default.
    const mounted = mountedKeys(), isSteady = String(mounted) === state.mounted;
    state.mounted = String(mounted);
    if (isIdle && isSteady && Date.now() >= Math.max(due, state.quietFrom)) {
      due = Date.now() + 5000;  // in case this one is lost
      setTriggerValue("tick", {time: Date.now(), mounted});
    }
    if (due === Infinity && !unsaved.length) clearInterval(timer);
  }, LOOK_EVERY);
  return () => clearInterval(timer);
}
