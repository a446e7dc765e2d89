// Draws numbers that horwlib computed. Only the walker's own random moves are made here.
document.querySelectorAll(".explorer:not([data-ready])").forEach((root) => {
  root.dataset.ready = "yes";
  const find = (selector) => root.querySelector(selector);
  const data = JSON.parse(find("script").textContent);
  // The controls have no names, because the site's search empties any input that is named "q".
  const [p, q, play, step, reset] = ["p", "q", "play", "step", "reset"].map((name) => find(`[data-control=${name}]`));
  const pick = (items) => items[Math.floor(Math.random() * items.length)];
  const within = (part, whole) => part.every((vertex) => whole.includes(vertex));
  const named = (simplex) => `(${simplex.join(", ")})`;
  const at = (vertex) => [Math.cos, Math.sin].map((f, y) => (y ? -100 : 100) * f((2 * Math.PI * (vertex - 1)) / data.n));
  const shape = (kind, style, simplex, extra = "") => `<${kind} class="${style}" points="${simplex.map(at).join(" ")}" ${extra}/>`;
  const dot = (style, [x, y], r) => `<circle class="${style}" cx="${x}" cy="${y}" r="${r}"/>`;
  const label = ([x, y], text, style = "") => `<text class="${style}" x="${x}" y="${y}">${text}</text>`;
  const faces = () => data.triangles[p.value];
  let walker, timer;

  function restart() {
    walker = { edge: data.edges[0], via: [], steps: 0, held: 0, onActive: 0 };
    drawComplex();
  }

  function move() {
    const open = faces().filter((face) => within(walker.edge, face));
    const up = open.length > 0 && Math.random() >= data.q[q.value];
    const via = up ? pick(open) : [pick(walker.edge)];
    const edge = pick(data.edges.filter((other) => (up ? within(other, via) : within(via, other))));
    walker = { edge, via, steps: walker.steps + 1, held: up ? walker.held + 1 : 0, onActive: walker.onActive + (open.length > 0) };
    drawComplex();
  }

  function drawComplex() {
    const { edge, via, steps, held, onActive } = walker;
    const vertices = Array.from({ length: data.n }, (_, index) => index + 1);
    const shade = `fill-opacity="${Math.min(0.25, 1.5 / faces().length)}"`;
    const weighted = data.pi[q.value][p.value].map((pi, e) => {
      const weight = Math.min(pi * data.edges.length, 6); // 1 is the uniform weight
      return shape("polyline", "edge", data.edges[e], `stroke-width="${0.5 + 0.8 * weight}" opacity="${0.2 + 0.3 * weight}"`);
    });
    find(".complex").innerHTML = [
      ...faces().map((face) => shape("polygon", "face", face, shade)),
      via.length === 3 ? shape("polygon", "via", via) : "",
      ...weighted,
      shape("polyline", "walker", edge),
      via.length === 1 ? dot("via", at(via[0]), 14) : "",
      ...vertices.map((vertex) => dot("vertex", at(vertex), 8) + label(at(vertex), vertex)),
    ].join("");
    find(".complex").setAttribute("aria-label", `${data.n} vertices and ${faces().length} triangles; the walker is on ${named(edge)}`);
    const route = held ? `triangle ${named(via)}, ${held} in a row` : `vertex ${via[0]}`;
    find(".status").textContent = steps
      ? `Step ${steps}: to ${named(edge)} through ${route}. Time on active edges: ${Math.round((100 * onActive) / steps)}%.`
      : `Triangles: ${faces().length}. The walker is on ${named(edge)}.`;
  }

  function chart(name, title) {
    const [own, mean, sem] = ["own", "mean", "sem"].map((part) => data.observables[name][part][q.value]);
    const low = Math.min(...own, ...mean), high = Math.max(...own, ...mean, 1.01 * low);
    const floor = data.p.find((value) => value > 0) ?? 1;
    const x = (value) => 50 + (240 * Math.asinh(value / floor)) / Math.asinh(1 / floor);
    const y = (value) => 72 - (64 * (value - low)) / (high - low);
    const line = (errors) => mean.map((value, i) => [x(data.p[i]), y(value + errors * sem[i])]);
    const ticks = [0, 0.01, 0.1, 1].filter((tick) => tick === 0 || tick >= floor);
    const i = p.value, shown = (value) => Number(value.toPrecision(4));
    return `<p>${title} <b data-show="${name}">${shown(own[i])}</b> here, <span data-mean="${name}">${shown(mean[i])}</span> on average</p>
      <svg viewBox="0 0 300 95" role="img" aria-label="The ensemble mean of ${title} against p">
      <polyline class="axis" points="44,4 44,78 296,78"/>
      ${ticks.map((tick) => label([x(tick), 88], tick === 0 ? "p = 0" : tick)).join("")}
      ${[low, high].map((value) => label([40, y(value)], Number(value.toPrecision(3)), "y")).join("")}
      <polygon class="band" points="${[...line(1), ...line(-1).reverse()].join(" ")}"/>
      <polyline class="curve" points="${line(0).join(" ")}"/>
      ${dot("mean", line(0)[i], 3.5)}${dot("own", [x(data.p[i]), y(own[i])], 5)}</svg>`;
  }

  function update() {
    for (const slider of [p, q]) {
      const name = slider.dataset.control, value = data[name][slider.value];
      find(`[data-show=${name}]`).textContent = value;
      slider.setAttribute("aria-valuetext", value);
    }
    find(".charts").innerHTML = chart("slem", "λ*") + chart("ipr", "IPR") + chart("mfpt", "MFPT");
    restart();
  }

  function run(playing) {
    clearInterval(timer);
    timer = playing ? setInterval(move, 350) : undefined;
    play.textContent = playing ? "Pause" : "Play";
    find(".status").setAttribute("aria-live", playing ? "off" : "polite");
  }

  p.max = data.p.length - 1;
  q.max = data.q.length - 1;
  p.value = Math.max(0, data.triangles.findIndex((some) => some.length >= 2));
  q.value = Math.max(0, data.q.indexOf(0.1));
  p.oninput = q.oninput = update;
  play.onclick = () => run(!timer);
  step.onclick = () => { run(false); move(); };
  reset.onclick = () => { run(false); restart(); };
  update();
});
