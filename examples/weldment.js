// Writes the files of the welding example into the current folder, as CAD and a cell's maker would supply them: a torch and
// a bracket as STL meshes in millimetres, a table of seams, and the URDF of a UR5 beside a positioner that tilts and turns.
import { readFileSync, writeFileSync } from "node:fs";
import { BoxGeometry, CylinderGeometry, Mesh } from "three";
import { STLExporter } from "three/addons/exporters/STLExporter.js";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";

function writeStl(file, parts) {
  writeFileSync(file, new STLExporter().parse(new Mesh(mergeGeometries(parts))));
}

/** A tube along z that starts at the origin. */
const tube = (radius, length) =>
  new CylinderGeometry(radius, radius, length, 24).rotateX(Math.PI / 2).translate(0, 0, length / 2);

// The neck bends by 30 degrees at a height of 140 mm. The wire's tip is 100 mm farther on, 15 mm beyond the nozzle.
writeStl("torch.stl", [
  tube(22, 80),
  tube(9, 143),
  tube(8, 85)
    .rotateY(Math.PI / 6)
    .translate(0, 0, 140),
]);

// A plate with a web on it. The plate's top is at z = 8.
writeStl("bracket.stl", [
  new BoxGeometry(160, 120, 8).translate(0, 0, 4),
  new BoxGeometry(140, 6, 60).translate(0, 0, 38),
]);

// A fillet on each side of the web. The normal points from the seam back along the torch.
const rows = [1, -1].flatMap((side) =>
  [-60, 60].map((x) =>
    [side > 0 ? "left" : "right", side * x, 3 * side, 8, 0, side * Math.SQRT1_2, Math.SQRT1_2, 1].join(),
  ),
);
writeFileSync("seams.csv", ["stroke,x [mm],y [mm],z [mm],nx,ny,nz,process", ...rows, ""].join("\n"));

const solid = (shape, z) => `<origin xyz="0 0 ${z}"/><geometry>${shape}</geometry>`;
const link = (name, shape, z) =>
  `<link name="${name}"><visual>${solid(shape, z)}</visual><collision>${solid(shape, z)}</collision></link>`;
const joint = (name, parent, child, xyz, axis, limit) =>
  `<joint name="${name}" type="revolute"><parent link="${parent}"/><child link="${child}"/><origin xyz="${xyz}"/>
    <axis xyz="${axis}"/><limit lower="${-limit}" upper="${limit}" velocity="1" effort="200"/></joint>`;
const positioner = `${link("column", '<box size="0.1 0.1 0.1"/>', 0.05)}
  <joint name="mount" type="fixed"><parent link="base_link"/><child link="column"/><origin xyz="0.6 0 0"/></joint>
  ${link("cradle", '<cylinder radius="0.04" length="0.05"/>', 0.025)}${joint("tilt", "column", "cradle", "0 0 0.15", "0 1 0", 1)}
  ${link("faceplate", '<cylinder radius="0.11" length="0.015"/>', -0.0075)}${joint("turn", "cradle", "faceplate", "0 0 0.07", "0 0 1", 6.28)}`;
const arm = readFileSync(new URL("../config/robots/ur5.urdf", import.meta.url), "utf8");
writeFileSync("positioner.urdf", arm.replace("</robot>", `${positioner}\n</robot>`));
