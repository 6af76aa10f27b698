// Strokes that the layers under and over Cytoscape share.

/** A cleared context that measures in CSS pixels. */
export function prepare(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio); // Setting the size also resets the context.
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
  pen.lineJoin = "round";
  pen.textBaseline = "middle";
  return Object.assign(pen, { width, height });
}

export function isVisible(pen, { x, y }) {
  return x >= 0 && y >= 0 && x <= pen.width && y <= pen.height;
}

export function trace(pen, points) {
  points.forEach(({ x, y }, index) => (index ? pen.lineTo(x, y) : pen.moveTo(x, y)));
}

export function setStroke(pen, { colour, width = 1, dash = [], opacity = 1 }) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
  pen.setLineDash(dash);
}

export function stroke(pen, lines, look) {
  setStroke(pen, look);
  pen.beginPath();
  for (const points of lines) trace(pen, points);
  pen.stroke();
}

export function disc(pen, { x, y }, radius, colour, opacity = 1) {
  Object.assign(pen, { fillStyle: colour, globalAlpha: opacity });
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

export function ring(pen, { x, y }, radius, look) {
  setStroke(pen, look);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

/** Text with a rim of the background's colour, so that it reads over lines. */
export function write(pen, text, { x, y }, colour, rim, opacity = 1) {
  setStroke(pen, { colour: rim, width: 4, opacity });
  pen.strokeText(text, x, y);
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}
