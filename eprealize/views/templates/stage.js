// The first screen. Streamlit calls the export again with each new `data`, on the same elements.
{% include "painting.js" %}
const REWIRING = 320;  // milliseconds
const SETTLING = 200;  // so that a held arrow key sends one choice

class Stage {
  constructor(root) {
    this.root = root;
    this.find = selector => root.querySelector(selector);
    this.slider = this.find("input");
    this.slider.oninput = () => {
      [this.wanted, this.stamp] = [this.epsilon, undefined];
      this.show();
    };
    this.slider.onchange = this.slider.onpointerup = () => {
      clearTimeout(this.sending);
      const epsilon = this.epsilon, stamp = this.stamp = Date.now();
      this.sending = setTimeout(() => this.send("chosen", [epsilon, stamp]), SETTLING);
    };
    const button = this.find("#full"), isFull = () => root.matches(":fullscreen");
    button.onclick = () => isFull() ? document.exitFullscreen() : root.requestFullscreen();
    root.onfullscreenchange = () => {
      button.textContent = isFull() ? "Leave" : "Full screen";
      this.slider.focus();
    };
    const pick = at => this.send("picked", [at, Date.now()]);
    this.picker = this.find("select");
    this.picker.onchange = () => pick(+this.picker.value);
    this.find("#cards").onclick = ({target}) => {
      const card = target.closest(".card");
      if (card) this.send("card", [+card.dataset.at, Date.now()]);
    };
    const watcher = new ResizeObserver(() => this.paint());
    for (const canvas of root.querySelectorAll("canvas")) {
      canvas.onmousemove = event => this.name(event);
      canvas.onclick = event => this.frame && pick(this.nodeAt(event));
      watcher.observe(canvas);
    }
    const themeWatch = setInterval(() => {  // a change of theme sends no event
      if (!root.isConnected) clearInterval(themeWatch);
      else if (this.ink !== getComputedStyle(root).color) this.paint();
    }, 500);
  }

  get epsilon() { return this.data.steps[this.slider.value]; }

  update(data, send) {
    if (data.key !== this.data?.key) {
      this.frame = this.wanted = undefined;
      const options = data.names.map((name, at) => new Option(name, at));
      this.picker.replaceChildren(new Option("Pick a person", -1), ...options);
    }
    if (data.person?.cards !== this.data?.person?.cards) {
      this.find("#cards").innerHTML = data.person?.cards ?? "";  // it holds no text of the user's
    }
    this.picker.value = data.person?.at ?? -1;
    // Until the server has heard of the last move, its tolerance must not pull the slider back.
    if (data.heard === this.stamp || !data.steps.includes(this.wanted)) this.wanted = undefined;
    [this.data, this.send] = [data, send];
    this.root.classList.toggle("alone", !data.original);
    this.root.classList.toggle("fixed", data.steps.length < 2);
    this.find("#weights").hidden = !data.original?.thicknesses.length;
    this.find("#rings").hidden = !(data.person?.fellows.length > 1);
    this.root.querySelectorAll("#track span").forEach((end, at) => end.textContent = data.ends[at]);
    this.slider.max = data.steps.length - 1;
    this.slider.value = data.steps.indexOf(this.wanted ?? data.current);
    this.show();
  }

  show() {
    const {data, epsilon, find} = this, frame = data.frames[epsilon];
    find("output").textContent = epsilon;
    this.slider.setAttribute("aria-valuetext", epsilon);
    this.root.classList.toggle("stale", !frame);
    const waiting = data.isAhead ? "This step is on its way." : "Let go to work it out.";
    find("#remark").textContent = frame ? `${frame.pooling} ${data.leftOut}` : waiting;
    this.root.classList.toggle("moved", epsilon !== (data.current ?? 0));
    this.plot();
    if (!frame) return;
    for (const value of this.root.querySelectorAll("dd")) value.textContent = frame.texts[value.id];
    find("#letters").hidden = !frame.crowds.length;
    find("#proofs").hidden = !frame.certain[1].length && !frame.certain[0].length;
    find("#certain_edges").classList.toggle("some", /[1-9]/.test(frame.texts.certain_edges));
    if (this.frame && epsilon !== this.shown && !matchMedia("(prefers-reduced-motion)").matches) {
      this.origins = originsOf(this.frame.synthetic.ends, frame.synthetic.ends);
      this.began = performance.now();
    }
    [this.frame, this.shown] = [frame, epsilon];
    this.paint();
  }

  plot() {
    const {points, steps, front} = this.data, {find} = this;
    const known = steps.map(step => points[step]).filter(Boolean);
    const tenth = values => Math.min(Math.floor(10 * Math.min(1, ...values)) / 10, 0.9);
    const [risk, use] = [0, 1].map(axis => tenth(known.map(point => point[axis])));
    const place = ([x, y]) => [42 + 164 * (x - risk) / (1 - risk), 14 + 116 * (1 - y) / (1 - use)];
    find("polyline").setAttribute("points", front.map(place).join(" "));
    find("g").innerHTML = known.map(place).map(([x, y]) => `<circle cx="${x}" cy="${y}" r="4"/>`).join("");
    find("#lowRisk").textContent = known.length ? `${Math.round(100 * risk)}%` : "";
    find("#highRisk").textContent = "100%";
    find("#lowUse").textContent = known.length ? use : "";
    const point = points[this.epsilon], dot = find("#dot");
    dot.style.visibility = point ? "visible" : "hidden";
    if (point) ["cx", "cy"].forEach((name, axis) => dot.setAttribute(name, place(point)[axis]));
  }

  paint() {
    cancelAnimationFrame(this.painting);
    this.ink = getComputedStyle(this.root).color;
    if (!this.frame) return;
    const done = Math.min((performance.now() - (this.began ?? -REWIRING)) / REWIRING, 1);
    [this.data.original, this.frame.synthetic].forEach((graph, side) => {
      const canvas = this.root.querySelectorAll("canvas")[side];
      if (graph && canvas.clientWidth) this.paintGraph(canvas, graph, side, side ? done : 1);
    });
    if (done < 1) this.painting = requestAnimationFrame(() => this.paint());
  }

  placed(canvas) {
    const {nodes} = canvas.closest("#original") ? this.data.original : this.frame.synthetic;
    const {palette} = this.data, [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const zoom = Math.sqrt(width * height) / 520, margin = 10 + 20 * zoom;
    const [wide, high] = [0, 1].map(axis => Math.max(100, ...nodes.map(n => Math.abs(n[axis]))));
    return nodes.map(([x, y, size], at) => {
      const [color, shape] = palette[this.frame.looks[at]];
      return {
        x: width / 2 + x / wide * (width / 2 - margin),
        y: height / 2 + y / high * (height / 2 - margin),
        size: Math.max(0.8 * size * zoom, 1), color, shape,
      };
    });
  }

  paintGraph(canvas, {ends, thicknesses}, side, done) {
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    const pen = canvas.getContext("2d"), nodes = this.placed(canvas);
    pen.scale(devicePixelRatio, devicePixelRatio);
    const end = at => {
      const to = nodes[ends[at]], from = done < 1 && nodes[this.origins[at]] || to;
      return {x: from.x + done * (to.x - from.x), y: from.y + done * (to.y - from.y), size: to.size};
    };
    const lines = Array.from({length: ends.length / 2}, (_, edge) =>
      ({start: end(2 * edge), end: end(2 * edge + 1), thickness: thicknesses[edge]}));
    const zoom = canvas.clientHeight / 420, head = this.data.directed ? 6 * zoom : 0;
    const width = Math.min(1.2 * zoom, 30000 * zoom ** 2 / inkOf(lines));
    paintLines(pen, lines, "rgba(128,138,150,0.75)", width, head);
    const certain = this.frame.certain[side].map(edge => lines[edge]);
    // Not by the other lines' width: in a sample those are long and faint, and these are the same.
    paintLines(pen, certain, "{{ danger }}", Math.min(2.4 * zoom, 2e4 * zoom ** 2 / inkOf(certain)), head);
    for (const node of nodes) paintNode(pen, node, node.size);
    this.paintLetters(pen, nodes, zoom);
    this.paintRings(pen, nodes);
  }

  paintLetters(pen, nodes, zoom) {
    pen.font = `bold ${Math.max(13 * zoom, 11)}px sans-serif`;
    pen.fillStyle = this.ink;
    this.frame.crowds.forEach((letter, at) => {
      const {x, y, size} = nodes[at];
      const ring = at === this.data.person?.at ? 7 : 0;
      pen.fillText(letter, x + size + 1 + ring, y - 0.5 * size - 1);
    });
  }

  // Who shares a row is known only for the tolerance that the server has.
  paintRings(pen, nodes) {
    const {person, current} = this.data;
    if (!person) return;
    const fellows = this.shown === (current ?? 0) ? person.fellows : [];
    for (const at of fellows) if (at !== person.at) paintRing(pen, nodes[at], this.ink, 1);
    paintRing(pen, nodes[person.at], this.ink, 3);
  }

  nodeAt({target: canvas, offsetX, offsetY}) {
    const gaps = this.placed(canvas).map(n => Math.hypot(n.x - offsetX, n.y - offsetY) - n.size);
    const least = Math.min(...gaps);
    return least < 6 ? gaps.indexOf(least) : -1;
  }

  name(event) {
    if (!this.frame) return;
    const at = this.nodeAt(event);
    event.target.title = at < 0 ? "" : `${this.data.names[at]}: role ${this.frame.roles[at]}`;
    event.target.style.cursor = at < 0 ? "" : "pointer";
  }
}

// Where each end of each new edge comes from: an edge that is gone, if possible at the same node.
function originsOf(before, after) {
  const pairs = ends => Array.from({length: ends.length / 2}, (_, i) => ends.slice(2 * i, 2 * i + 2));
  const [had, has] = [before, after].map(ends => new Set(pairs(ends).map(String)));
  const gone = new Map();
  for (const [u, v] of pairs(before)) {
    if (!has.has(String([u, v]))) for (const [a, b] of [[u, v], [v, u]]) gone.set(a, [...gone.get(a) ?? [], b]);
  }
  return pairs(after).flatMap(([u, v]) => had.has(String([u, v])) ? [u, v] : [u, gone.get(u)?.pop() ?? u]);
}

export default function ({parentElement, data, setStateValue}) {
  const root = parentElement.querySelector("#stage");
  root.stage ??= new Stage(root);
  root.stage.update(data, setStateValue);
}
