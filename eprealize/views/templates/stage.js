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
      this.sending = setTimeout(() => this.send([epsilon, stamp]), SETTLING);
    };
    const button = this.find("button"), isFull = () => root.matches(":fullscreen");
    button.onclick = () => isFull() ? document.exitFullscreen() : root.requestFullscreen();
    root.onfullscreenchange = () => {
      button.textContent = isFull() ? "Leave" : "Full screen";
      this.slider.focus();
    };
    for (const canvas of root.querySelectorAll("canvas")) canvas.onmousemove = e => this.name(e);
    new ResizeObserver(() => this.paint()).observe(root);
  }

  get epsilon() { return this.data.steps[this.slider.value]; }

  update(data, send) {
    if (data.key !== this.data?.key) this.frame = this.wanted = undefined;
    // Until the server has heard of the last move, its tolerance must not pull the slider back.
    if (data.heard === this.stamp || !data.steps.includes(this.wanted)) this.wanted = undefined;
    [this.data, this.send] = [data, send];
    this.root.classList.toggle("alone", !data.original);
    this.root.classList.toggle("fixed", data.steps.length < 2);
    this.find("#weights").hidden = !data.original?.thicknesses.length;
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
    find("#remark").textContent = frame ? data.leftOut : waiting;
    this.plot();
    if (!frame) return;
    for (const value of this.root.querySelectorAll("dd")) value.textContent = frame.texts[value.id];
    find("#certain_edges").classList.toggle("some", /[1-9]/.test(frame.texts.certain_edges));
    if (this.frame && epsilon !== this.shown && !matchMedia("(prefers-reduced-motion)").matches) {
      this.origins = originsOf(this.frame.synthetic.ends, frame.synthetic.ends);
      this.began = performance.now();
    }
    [this.frame, this.shown] = [frame, epsilon];
    this.paint();
  }

  plot() {
    const {points, steps} = this.data, {find} = this;
    const known = steps.map(step => points[step]).filter(Boolean);
    const tenth = values => Math.min(Math.floor(10 * Math.min(1, ...values)) / 10, 0.9);
    const [risk, use] = [0, 1].map(axis => tenth(known.map(point => point[axis])));
    const place = ([x, y]) => [42 + 164 * (x - risk) / (1 - risk), 14 + 116 * (1 - y) / (1 - use)];
    find("polyline").setAttribute("points", known.map(place).join(" "));
    find("#lowRisk").textContent = known.length ? `${Math.round(100 * risk)}%` : "";
    find("#highRisk").textContent = "100%";
    find("#lowUse").textContent = known.length ? use : "";
    const point = points[this.epsilon], dot = find("circle");
    dot.style.visibility = point ? "visible" : "hidden";
    if (point) ["cx", "cy"].forEach((name, axis) => dot.setAttribute(name, place(point)[axis]));
  }

  paint() {
    cancelAnimationFrame(this.painting);
    if (!this.frame) return;
    const done = Math.min((performance.now() - (this.began ?? -REWIRING)) / REWIRING, 1);
    [this.data.original, this.frame.synthetic].forEach((graph, side) => {
      const canvas = this.root.querySelectorAll("canvas")[side];
      if (graph && canvas.clientWidth) this.paintGraph(canvas, graph, side, side ? done : 1);
    });
    if (done < 1) this.painting = requestAnimationFrame(() => this.paint());
  }

  placed(canvas) {
    const isMoved = canvas === this.root.querySelectorAll("canvas")[1] && this.frame.places.length;
    const nodes = isMoved ? this.frame.places : this.data.nodes;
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
    paintLines(pen, certain, "{{ marked }}", Math.min(2.4 * zoom, 2e4 * zoom ** 2 / inkOf(certain)), head);
    for (const node of nodes) paintNode(pen, node, node.size);
  }

  name({target: canvas, offsetX, offsetY}) {
    if (!this.frame) return;
    const at = this.placed(canvas).findIndex(n => Math.hypot(n.x - offsetX, n.y - offsetY) < n.size + 3);
    canvas.title = at < 0 ? "" : `${this.data.nodes[at][3]}: role ${this.frame.roles[at]}`;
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
  root.stage.update(data, choice => setStateValue("chosen", choice));
}
