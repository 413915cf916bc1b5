// Swaps between the plans drawn into the page, and plays their frames. It computes no plan.

const FRAME_MILLISECONDS = 110;
const ROAD_MIDDLE = 158;

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

let timer = null;

function pause() {
  clearInterval(timer);
  timer = null;
  one("#play")?.replaceChildren("Play");
}

function drawFrame(playback, frame) {
  const queues = all(".queues");
  const moving = all(".moving");
  queues.forEach((path, color) => {
    const cells = playback.cells.filter((cell) => cell.color === color);
    const waiting = cells.filter((cell) => cell.heights[frame] > 0);
    const onRoad = cells.filter((cell) => cell.moving[frame] === "1");
    path.setAttribute("d", waiting.map((cell) => `M${cell.x} ${playback.baseline}v-${cell.heights[frame]}`).join(""));
    moving[color].setAttribute("d", onRoad.map((cell) => `M${cell.x} ${ROAD_MIDDLE}H${cell.onward}`).join(""));
    moving[color].style.strokeDashoffset = -2 * frame;
  });
  const cursor = one("#cursor");
  const at = `${(cursor.dataset.finish * frame) / (playback.captions.length - 1)}%`;
  cursor.setAttribute("x1", at);
  cursor.setAttribute("x2", at);
}

function connectPlayer(corridor) {
  if (!corridor.dataset.playback) return;
  const playback = JSON.parse(corridor.dataset.playback);
  const slider = one("#frame");
  const atRest = { clock: one("#clock").textContent, scale: one("#scale").textContent };
  slider.max = playback.captions.length - 1;
  const show = (frame) => {
    slider.value = frame;
    slider.setAttribute("aria-valuetext", playback.captions[frame]);
    one("main").classList.toggle("playing", frame > 0);
    one("#clock").textContent = frame > 0 ? playback.captions[frame] : atRest.clock;
    one("#scale").textContent = frame > 0 ? `Solid bars are queues, and dashes are people on the move. ${playback.scale}` : atRest.scale;
    drawFrame(playback, frame > 0 ? frame : -1);
  };
  show(0);
  slider.oninput = () => {
    pause();
    show(slider.valueAsNumber);
  };
  one("#play").onclick = () => {
    if (timer) return pause();
    if (slider.value === slider.max) show(0);
    one("#play").replaceChildren("Pause");
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (slider.value === slider.max) pause();
    }, FRAME_MILLISECONDS);
  };
  window.onbeforeprint = () => {
    pause();
    show(0);
  };
}

function connectDetails(corridor) {
  const tell = (element) => {
    const title = element && one(":scope > title", element);
    if (title) one(".details").textContent = title.textContent;
  };
  const targets = one(".targets", corridor);
  const visit = (target) => {
    if (!target) return;
    one(".current", targets)?.classList.remove("current");
    target.classList.add("current");
    tell(target);
  };
  const current = () => one(".current", targets) ?? targets.firstElementChild;
  corridor.onpointerover = (event) => tell(event.target.closest(".shelter, .targets rect"));
  corridor.addEventListener("focusin", (event) => (event.target === targets ? visit(current()) : tell(event.target)));
  targets.onkeydown = (event) => {
    const next = {
      ArrowRight: current().nextElementSibling,
      ArrowLeft: current().previousElementSibling,
      Home: targets.firstElementChild,
      End: targets.lastElementChild,
    }[event.key];
    if (!next) return;
    event.preventDefault();
    visit(next);
    next.scrollIntoView({ block: "nearest", inline: "nearest" });
  };
}

// The style sheet zooms; this keeps the middle of the view in the middle.
function connectZoom(corridor) {
  const scroller = one(".scroller", corridor);
  let middle = 0.5;
  scroller.onscroll = () => {
    middle = (scroller.scrollLeft + scroller.clientWidth / 2) / scroller.scrollWidth;
  };
  one(".zoom", corridor).onchange = () => {
    scroller.scrollLeft = middle * scroller.scrollWidth - scroller.clientWidth / 2;
  };
}

function connect() {
  const corridor = one(".corridor");
  one("main").classList.remove("playing");
  window.onbeforeprint = null;
  connectPlayer(corridor);
  connectDetails(corridor);
  connectZoom(corridor);
}

function connectChoices() {
  const buttons = all("[data-choose]");
  const first = all("main > [data-part]").map((part) => part.cloneNode(true));
  const partsOf = (button) => {
    const template = one(`template[data-plan="${button.dataset.choose}"]`);
    return template ? [...template.content.children] : first;
  };
  for (const button of buttons) {
    button.disabled = false;
    button.onclick = () => {
      pause();
      const top = button.getBoundingClientRect().top;
      for (const part of partsOf(button)) {
        one(`main > [data-part="${part.dataset.part}"]`).replaceWith(document.importNode(part, true));
      }
      for (const other of buttons) other.setAttribute("aria-pressed", other === button);
      document.title = one("h1").textContent;
      connect();
      window.scrollBy(0, button.getBoundingClientRect().top - top);
    };
  }
}

document.documentElement.classList.add("live");
connectChoices();
connect();
