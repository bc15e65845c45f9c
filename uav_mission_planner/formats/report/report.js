"use strict";
// The map's own y points down, so north is -y throughout.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const map = byId("map");
const slider = byId("time");
const colourOf = new Map(data.vehicles.map((vehicle) => [vehicle.id, vehicle.colour]));
const AREA_NAMES = { field: "field", keep_out: "keep-out", fence: "fence", threat: "threat" };
const MAX_LABELS = 80;
const PLAY_SECONDS = 30;

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const pathOf = (points) => "M" + points.map(([x, y]) => `${x} ${-y}`).join("L");
const ringsOf = (rings) => rings.map((ring) => pathOf(ring) + "Z").join("");
const pointsOf = (route) => route.x.map((x, row) => [x, route.y[row]]);
const place = (pin, x, y) => pin.setAttribute("transform", `translate(${x} ${-y})`);

// A pin keeps its size on the screen at any zoom.
function addPin(kind, x, y) {
  const pin = add(map, "g", { class: `pin ${kind}` });
  place(pin, x, y);
  return [pin, add(pin, "g")];
}

function drawAreas() {
  for (const area of data.areas) {
    const fill = { fill: area.colour, "fill-opacity": { fence: 0, keep_out: 0.25 }[area.kind] ?? 0.13 };
    const shape = add(map, "path", { class: area.kind, d: ringsOf(area.rings), stroke: area.colour, "fill-rule": "evenodd", ...fill });
    add(shape, "title", {}, `${AREA_NAMES[area.kind]} ${area.id}`);
  }
  for (const route of data.routes.filter((route) => route.strips.length)) {
    add(map, "path", { class: "sprayed", d: ringsOf(route.strips), fill: colourOf.get(route.vehicle) });
  }
}

function drawRoutes() {
  for (const route of data.routes) {
    const line = add(map, "path", { class: "route", d: pathOf(pointsOf(route)), stroke: colourOf.get(route.vehicle) });
    add(line, "title", {}, route.vehicle);
  }
  for (const area of data.areas.length <= MAX_LABELS ? data.areas : []) {
    const [x, y] = area.rings[0].reduce((top, point) => (point[1] > top[1] ? point : top));
    add(addPin(area.dropped ? "dropped" : "", x, y)[1], "text", { y: -5, "text-anchor": "middle", fill: area.colour }, area.id);
  }
  for (const { x, y } of data.vehicles) {
    add(addPin("start", x, y)[1], "rect", { x: -4, y: -4, width: 8, height: 8, fill: "white", stroke: "black", "stroke-width": 2 });
  }
}

function drawTarget(target) {
  if (target.radius) add(map, "circle", { class: "reach", cx: target.x, cy: -target.y, r: target.radius });
  const [pin, mark] = addPin(target.served === null ? "target dropped" : "target", target.x, target.y);
  if (target.served === null) add(mark, "path", { d: "M-5-5 5 5M-5 5 5-5" });
  else add(mark, "circle", { r: 3.5 });
  add(mark, "text", { x: 6, y: -6 }, target.id);
  add(pin, "title", {}, target.id);
  return { pin, served: target.served };
}

function drawAircraft(route) {
  const [pin, mark] = addPin("aircraft", route.x[0], route.y[0]);
  const dart = add(mark, "path", { d: "M11 0-8 7-4 0-8-7Z", fill: colourOf.get(route.vehicle), stroke: "white" });
  return { route, pin, dart, label: add(mark, "text", { x: 11, y: 16 }) };
}

function drawLegend() {
  const entries = data.vehicles.map(({ id, colour }) => [id, colour]);
  entries.push(...new Map(data.areas.map((area) => [AREA_NAMES[area.kind], area.colour + "66"])));
  for (const [name, colour] of entries) {
    const entry = add(byId("legend"), "span", {}, name);
    entry.prepend(add(entry, "i", { style: `background:${colour}` }));
  }
  const { east, north, text } = data.wind;
  byId("wind-text").textContent = `Wind ${text}`;
  byId("wind-arrow").setAttribute("transform", east || north ? `rotate(${-degrees(Math.atan2(north, east))})` : "scale(0)");
}

// Zoom and pan

const view = { x: 0, y: 0, metresPerPixel: 1, fitted: 1 };

function showView() {
  const [width, height] = [map.clientWidth * view.metresPerPixel, map.clientHeight * view.metresPerPixel];
  map.setAttribute("viewBox", `${view.x - width / 2} ${-view.y - height / 2} ${width} ${height}`);
  map.style.setProperty("--metres-per-pixel", view.metresPerPixel);
  map.classList.toggle("crowded", data.targets.length * (view.metresPerPixel / view.fitted) ** 2 > MAX_LABELS);
  const power = 10 ** Math.floor(Math.log10(150 * view.metresPerPixel));
  const metres = [5, 2, 1].map((step) => step * power).find((step) => step <= 150 * view.metresPerPixel) ?? power;
  byId("scale").style.width = `${metres / view.metresPerPixel}px`;
  byId("scale").textContent = metres >= 1000 ? `${metres / 1000} km` : `${+metres.toPrecision(1)} m`;
}

function fit() {
  const [[west, south], [east, north]] = data.bounds;
  const fitted = 1.2 * Math.max((east - west + 10) / map.clientWidth, (north - south + 10) / map.clientHeight);
  Object.assign(view, { x: (west + east) / 2, y: (south + north) / 2, metresPerPixel: fitted, fitted });
  showView();
}

// The point that many pixels right of and below the middle stays where it is.
function zoom(factor, right = 0, below = 0) {
  const next = Math.min(Math.max(view.metresPerPixel / factor, 0.01), view.fitted * 100);
  view.x += right * (view.metresPerPixel - next);
  view.y -= below * (view.metresPerPixel - next);
  view.metresPerPixel = next;
  showView();
}

function listenToMap() {
  let grip = null;
  map.addEventListener("wheel", (event) => {
    event.preventDefault();
    const box = map.getBoundingClientRect();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2);
  }, { passive: false });
  map.addEventListener("pointerdown", (event) => { grip = event; });
  addEventListener("pointerup", () => { grip = null; });
  addEventListener("pointermove", (event) => {
    if (event.pointerId !== grip?.pointerId) return;
    view.x -= (event.clientX - grip.clientX) * view.metresPerPixel;
    view.y += (event.clientY - grip.clientY) * view.metresPerPixel;
    grip = event;
    showView();
  });
  addEventListener("resize", showView);
  byId("zoom-in").onclick = () => zoom(2);
  byId("zoom-out").onclick = () => zoom(0.5);
  byId("zoom-fit").onclick = fit;
}

// Time

const degrees = (radians) => (radians * 180) / Math.PI;

function clock(time) {
  const seconds = Math.round(time);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const padded = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}`;
}

function moveAircraft({ route, pin, dart, label }, time) {
  const isUp = route.t[0] - 0.01 <= time && time <= route.t.at(-1) + 0.01;
  pin.style.display = isUp ? "" : "none";
  if (!isUp) return;
  const after = route.t.findIndex((rowTime) => rowTime > time);
  const row = after < 0 ? route.t.length - 2 : Math.max(after - 1, 0);
  const share = Math.min(Math.max((time - route.t[row]) / (route.t[row + 1] - route.t[row] || 1), 0), 1);
  const [x, y, z] = [route.x, route.y, route.z].map((column) => column[row] + share * (column[row + 1] - column[row]));
  place(pin, x, y);
  dart.setAttribute("transform", `rotate(${-degrees(route.course[row])})`);
  label.textContent = `${route.vehicle}, ${Math.round(z)} m`;
}

function showTime() {
  const [time, [first, last]] = [slider.valueAsNumber, data.span];
  byId("now").textContent = `T+${clock(time)}`;
  byId("timeline").style.setProperty("--now", `${(100 * (time - first)) / (last - first)}%`);
  for (const each of aircraft) moveAircraft(each, time);
  for (const { pin, served } of targets) pin.classList.toggle("done", served !== null && served <= time + 0.01);
}

function listenToTime() {
  const [first, last] = data.span;
  let timer = null;
  const toggle = () => {
    if (!timer && slider.valueAsNumber >= last - 0.01) slider.value = first;
    timer = timer ? clearInterval(timer) : setInterval(step, 40);
    byId("play").textContent = timer ? "Pause" : "Play";
  };
  const step = () => {
    slider.value = slider.valueAsNumber + ((last - first) * 0.04) / PLAY_SECONDS;
    showTime();
    if (slider.valueAsNumber >= last - 0.01) toggle();
  };
  Object.assign(slider, { min: first, max: last, value: first, oninput: showTime });
  byId("play").onclick = toggle;
}

drawAreas();
drawRoutes();
const targets = data.targets.map(drawTarget);
const aircraft = data.routes.map(drawAircraft);
drawLegend();
listenToMap();
listenToTime();
fit();
showTime();
