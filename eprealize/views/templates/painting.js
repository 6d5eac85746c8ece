// Paints graphs on a canvas. A node has x, y, size, color and shape.
const SHAPES = {  // corners, and the share of a full turn
  dot: [20, 0], square: [4, 1 / 8], triangle: [3, 0], diamond: [4, 0], triangleDown: [3, 1 / 2],
  hexagon: [6, 0], star: [10, 0],
};

function paintNode(pen, node, size) {
  const [corners, turn] = SHAPES[node.shape];
  pen.fillStyle = node.color;
  pen.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = 2 * Math.PI * (corner / corners + turn);
    const reach = size * (corners < 6 ? 1.25 : node.shape === "star" ? 1.4 - corner % 2 * 0.8 : 1);
    pen.lineTo(node.x + reach * Math.sin(angle), node.y - reach * Math.cos(angle));
  }
  pen.fill();
}

function paintRing(pen, node, colour, width) {
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.beginPath();
  pen.arc(node.x, node.y, 1.35 * node.size + 2 * width, 0, 2 * Math.PI);
  pen.stroke();
}

// A line has a start, an end and perhaps a thickness. With a `head`, it is an arrow.
function paintLines(pen, lines, colour, width, head) {
  pen.strokeStyle = colour;
  const byThickness = new Map();
  for (const line of lines) {
    if (!byThickness.has(line.thickness)) byThickness.set(line.thickness, []);
    byThickness.get(line.thickness).push(line);
  }
  for (const [thickness, alike] of byThickness) {
    pen.lineWidth = width * (thickness ?? 1);
    for (let first = 0; first < alike.length; first += 50) {
      pen.beginPath();
      for (const {start, end} of alike.slice(first, first + 50)) trace(pen, start, end, head);
      pen.stroke();
    }
  }
}

function trace(pen, start, end, head) {
  pen.moveTo(start.x, start.y);
  pen.lineTo(end.x, end.y);
  if (!head) return;
  const angle = Math.atan2(start.y - end.y, start.x - end.x);
  const x = end.x + end.size * Math.cos(angle), y = end.y + end.size * Math.sin(angle);
  for (const turn of [-0.35, 0.35]) {
    pen.moveTo(x, y);
    pen.lineTo(x + head * Math.cos(angle + turn), y + head * Math.sin(angle + turn));
  }
}

// The more ink the lines need, the thinner they get.
function inkOf(lines) {
  return lines.reduce((sum, {start, end}) => sum + Math.hypot(start.x - end.x, start.y - end.y), 1);
}
