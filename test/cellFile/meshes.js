/** The text of an OBJ file that holds a box with these two opposite corners. */
export function boxObj(least, most) {
  const corner = (index) => [0, 1, 2].map((axis) => ((index >> axis) & 1 ? most : least)[axis]);
  const vertices = Array.from({ length: 8 }, (_, index) => `v ${corner(index).join(" ")}`);
  const faces = ["1 3 4 2", "5 6 8 7", "1 2 6 5", "3 7 8 4", "1 5 7 3", "2 4 8 6"].map((face) => `f ${face}`);
  return [...vertices, ...faces, ""].join("\n");
}
