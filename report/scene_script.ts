/** The browser's side of the 3D scene: a function of the data that `scene.ts` packs. */
export const SCENE_SCRIPT = `({ directions, faces, frames }) => {
  const [canvas, button, slider, label] = ["canvas", "button", "input", "output"]
    .map((tag) => document.querySelector("#scene " + tag));
  const pen = canvas.getContext("2d");
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const unpack = ({ range: [lo, hi], bytes }) =>
    Array.from(atob(bytes), (byte) => lo + (hi - lo) * byte.charCodeAt(0) / 255);
  const bodies = frames.flatMap((frame) => frame.bodies);
  const span = (lows, highs) => [Math.min(...lows), Math.max(...highs)];

  // One view and one colour scale serve all times. The scale leaves out the most extreme horizons.
  const box = [0, 1, 2].map((i) => span(
    bodies.map((body) => body.center[i] - body.radius.range[1]),
    bodies.map((body) => body.center[i] + body.radius.range[1]),
  ));
  const middle = box.map(([lo, hi]) => (lo + hi) / 2);
  const reach = Math.max(...bodies.map((body) =>
    Math.hypot(...body.center.map((x, i) => x - middle[i])) + body.radius.range[1]
  ));
  const zoom = 0.49 * canvas.height / reach;
  const ends = (k) => bodies.flatMap((body) => body.ricci?.range[k] ?? []).sort((a, b) => a - b);
  const least = ends(0)[Math.floor(0.15 * ends(0).length)];
  const greatest = ends(1)[Math.floor(0.85 * ends(1).length)] + 1e-6;

  const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
  function colour(share, light) {
    const place = 3.999 * Math.max(0, Math.min(1, share)), k = Math.floor(place);
    const rgb = Number.isNaN(place)
      ? [150, 195, 225]
      : VIRIDIS[k].map((part, i) => part + (place - k) * (VIRIDIS[k + 1][i] - part));
    return "rgb(" + rgb.map((part) => Math.round(light * part)) + ")";
  }

  let azimuth = -1.2, elevation = 0.9, timer;
  function drawBody(body, axes, isTranslucent) {
    const ricci = body.ricci && unpack(body.ricci);
    const points = unpack(body.radius).map((radius, k) => {
      const position = directions[k].map((n, i) => body.center[i] - middle[i] + radius * n);
      return axes.map((axis) => zoom * dot(axis, position));
    });
    const mean = (face, f) => face.reduce((sum, k) => sum + f(k), 0) / face.length;
    const depths = faces.map((face) => [mean(face, (k) => points[k][2]), face]);
    for (const [, face] of depths.sort((a, b) => a[0] - b[0])) {
      const [a, b, c] = face.map((k) => points[k]);
      const [u, v] = [b, c].map((p) => p.map((x, i) => x - a[i]));
      const normal = [0, 1, 2].map((i) =>
        u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]
      );
      if (normal[2] <= 0) continue;
      const share = ricci ? (mean(face, (k) => ricci[k]) - least) / (greatest - least) : NaN;
      pen.fillStyle = pen.strokeStyle = colour(share, 0.6 + 0.4 * normal[2] / Math.hypot(...normal));
      pen.globalAlpha = isTranslucent ? 0.55 : 1;
      pen.beginPath();
      for (const k of face) pen.lineTo(points[k][0], -points[k][1]);
      pen.closePath();
      pen.fill();
      if (!isTranslucent) pen.stroke();
    }
    pen.globalAlpha = 1;
  }

  function drawKeys(axes) {
    pen.setTransform(1, 0, 0, 1, 0, 0);
    pen.font = "14px system-ui, sans-serif";
    pen.fillStyle = pen.strokeStyle = "#333";
    const length = 10 ** Math.floor(Math.log10(reach)), bottom = canvas.height - 20;
    pen.fillRect(20, bottom, zoom * length, 2);
    pen.fillText(length + " (code units)", 20, bottom - 8);
    [..."xyz"].forEach((name, i) => {
      const tip = (size) => [65 + size * axes[0][i], 65 - size * axes[1][i]];
      pen.beginPath();
      pen.moveTo(...tip(0));
      pen.lineTo(...tip(38));
      pen.stroke();
      pen.fillText(name, tip(48)[0] - 4, tip(48)[1] + 4);
    });
    if (least === undefined) return;
    const left = canvas.width - 90;
    pen.fillText("R̂", left, 140);
    pen.fillText("≥ " + greatest.toPrecision(3), left + 22, 160);
    pen.fillText("≤ " + least.toPrecision(3), left + 22, 352);
    for (let k = 0; k < 100; k++) {
      pen.fillStyle = colour(k / 99, 1);
      pen.fillRect(left, 350 - 2 * k, 16, 2);
    }
  }

  function draw() {
    const { time, bodies } = frames[slider.value];
    const [c, s, up, out] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
    const axes = [[-s, c, 0], [-out * c, -out * s, up], [up * c, up * s, out]];
    label.textContent = "t = " + time;
    pen.setTransform(1, 0, 0, 1, 0, 0);
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.setTransform(1, 0, 0, 1, canvas.width / 2, canvas.height / 2);
    // From back to front, and inner horizons before the one around them.
    const order = (a, b) => b.depth - a.depth || dot(axes[2], a.center) - dot(axes[2], b.center);
    const deepest = Math.max(...bodies.map((body) => body.depth));
    for (const body of bodies.toSorted(order)) drawBody(body, axes, body.depth < deepest);
    drawKeys(axes);
  }

  function turn(across, down) {
    azimuth -= across;
    elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation + down));
    draw();
  }
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => event.buttons && turn(event.movementX / 150, event.movementY / 150);
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    if (!step) return;
    event.preventDefault();
    turn(0.1 * step[0], 0.1 * step[1]);
  };

  function show(frame) {
    slider.value = frame;
    draw();
  }
  function pause() {
    timer = clearInterval(timer);
    button.textContent = "Play";
  }
  slider.oninput = () => (pause(), draw());
  button.onclick = () => {
    if (timer) return pause();
    if (slider.value === slider.max) show(0);
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(Number(slider.value) + 1);
      if (slider.value === slider.max) pause();
    }, Math.max(60, Math.min(400, 6000 / frames.length)));
  };
  draw();
}`;
