// @ts-check
// Between a network's own coordinates and the plane, as in planner/drawing/projection.py. The page needs this only to
// stay at the same place on the ground when the projection changes, and to lay tiles.
/** @import { Point, Projection } from "./scene.js" */

const EARTH_RADIUS_KM = 6371.0088;
const RADIAN = Math.PI / 180;
const { PI, sin, cos, atan2, hypot } = Math;

/** @param {number} angle */
const wrap = (angle) => angle - 2 * PI * Math.round(angle / (2 * PI));

/** @param {number} latitude */
const parallelWidth = (latitude) => 1.5 * Math.sqrt(1 / 3 - (latitude / PI) ** 2);

/** @param {Projection} projection */
export const mercatorRadius = ({ latitude }) => EARTH_RADIUS_KM * Math.max(cos(latitude * RADIAN), 0.05);

/**
 * @param {Projection} projection
 * @param {Point} point on a map, the longitude and the latitude
 * @returns {Point}
 */
export function forward(projection, { x, y }) {
  const [east, north] = [wrap((x - projection.longitude) * RADIAN), y * RADIAN];
  if (projection.kind === "grid") return { x, y };
  if (projection.kind === "world")
    return { x: EARTH_RADIUS_KM * east * parallelWidth(north), y: EARTH_RADIUS_KM * north };
  if (projection.kind === "mercator") {
    return { x: mercatorRadius(projection) * east, y: mercatorRadius(projection) * Math.asinh(Math.tan(north)) };
  }
  const tilt = projection.latitude * RADIAN;
  const right = cos(north) * sin(east);
  const up = cos(tilt) * sin(north) - sin(tilt) * cos(north) * cos(east);
  const towards = sin(tilt) * sin(north) + cos(tilt) * cos(north) * cos(east);
  const [reach, bearing] = [EARTH_RADIUS_KM * atan2(hypot(right, up), towards), atan2(up, right)];
  return { x: reach * cos(bearing), y: reach * sin(bearing) };
}

/**
 * @param {Projection} projection
 * @param {Point} point
 * @returns {Point}
 */
export function inverse(projection, { x, y }) {
  if (projection.kind === "grid") return { x, y };
  const [east, north] = angles(projection, x, y);
  return { x: wrap(east + projection.longitude * RADIAN) / RADIAN, y: north / RADIAN };
}

/**
 * @param {Projection} projection
 * @param {number} x
 * @param {number} y
 */
function angles(projection, x, y) {
  if (projection.kind === "mercator") {
    return [x / mercatorRadius(projection), Math.atan(Math.sinh(y / mercatorRadius(projection)))];
  }
  if (projection.kind === "world") {
    const north = Math.min(PI / 2, Math.max(-PI / 2, y / EARTH_RADIUS_KM));
    return [x / EARTH_RADIUS_KM / parallelWidth(north), north];
  }
  const [tilt, bearing, arc] = [projection.latitude * RADIAN, atan2(y, x), Math.min(hypot(x, y) / EARTH_RADIUS_KM, PI)];
  const [right, up, towards] = [sin(arc) * cos(bearing), sin(arc) * sin(bearing), cos(arc)];
  const front = towards * cos(tilt) - up * sin(tilt);
  return [atan2(right, front), atan2(towards * sin(tilt) + up * cos(tilt), hypot(right, front))];
}

/**
 * How long one unit of the plane is on the ground at this point.
 * @param {Projection} projection
 * @param {Point} point
 */
export function lengthPerUnit(projection, { y }) {
  const radius = mercatorRadius(projection);
  return projection.kind === "mercator" ? EARTH_RADIUS_KM / radius / Math.cosh(y / radius) : 1;
}
