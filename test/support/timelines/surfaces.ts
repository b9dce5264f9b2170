// Where a timeline's grid of nodes lies. Its points and lengths are drawn in cells of that grid.

export const PLANE = {
  point: (x, y) => ({ x, y }),
  radius: (cells) => ({ distance: cells }),
  length: (cells) => cells,
};

/** A little more than a cell's side, so that no point lies just on the edge of a circle. */
const CELL_KM = 0.1173;

/** Cells of about 111 m, far north, with the date line between the second column and the third. */
export const GLOBE = {
  point: (x, y) => ({ latitude: 60 + y / 1000, longitude: (x > 1.25 ? -180 : 180) + (x - 1.25) / 500 }),
  radius: (cells) => ({ km: cells * CELL_KM }),
  length: (cells) => 1000 * cells * CELL_KM,
};
