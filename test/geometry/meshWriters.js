// Writes small PLY, glTF and STEP files.

const SETTERS = { uchar: "Uint8", short: "Int16", int: "Int32", uint32: "Uint32", float: "Float32", double: "Float64" };

/** A PLY file of vertices, each with a colour between its x and its y, and of faces with any number of corners. */
export function plyOf({ vertices, faces }, { format = "ascii", type = "float", indexType = "int", end = "\n" } = {}) {
  const header = [
    "ply",
    `format ${format} 1.0`,
    "comment the body follows end_header",
    `element vertex ${vertices.length}`,
    ...[`${type} x`, "uchar red", `${type} y`, `${type} z`].map((property) => `property ${property}`),
    `element face ${faces.length}`,
    `property list uchar ${indexType} vertex_indices`,
    "end_header",
  ];
  const rows = [
    ...vertices.map(([x, y, z]) => [x, 200, y, z].map((value, at) => [at === 1 ? "uchar" : type, value])),
    ...faces.map((face) => [["uchar", face.length], ...face.map((vertex) => [indexType, vertex])]),
  ];
  const binary = ([name, value]) => {
    const bytes = Buffer.alloc(/\d+/.exec(SETTERS[name])[0] / 8);
    new DataView(bytes.buffer)[`set${SETTERS[name]}`](0, value, format === "binary_little_endian");
    return bytes;
  };
  const text = (row) => Buffer.from(row.map(([, value]) => value).join(" ") + end);
  const body = format === "ascii" ? rows.map(text) : rows.flat().map(binary);
  return Buffer.concat([Buffer.from(header.join(end) + end), ...body]);
}

/** The JSON and the buffer of a glTF file with one mesh. `stride` is the number of floats from one vertex to the next. */
export function gltfPartsOf({ vertices, indices, mode, stride = 3, nodes = [{ mesh: 0 }], roots = [0] }) {
  const positions = Float32Array.from(vertices.flatMap((vertex) => [...vertex, 9, 9, 9].slice(0, stride)));
  const order = Uint32Array.from(indices ?? []);
  const data = Buffer.concat([positions, order].map(({ buffer }) => Buffer.from(buffer)));
  const json = {
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: roots }],
    nodes,
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: indices && 1, mode }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: "VEC3", count: vertices.length },
      { bufferView: 1, componentType: 5125, type: "SCALAR", count: order.length },
    ].slice(0, indices ? 2 : 1),
    bufferViews: [
      { buffer: 0, byteLength: positions.byteLength, byteStride: 4 * stride },
      { buffer: 0, byteOffset: positions.byteLength, byteLength: order.byteLength },
    ].slice(0, indices ? 2 : 1),
    buffers: [{ byteLength: data.length }],
  };
  return { json, data };
}

export function gltfOf({ json, data }, uri = `data:application/octet-stream;base64,${data.toString("base64")}`) {
  return Buffer.from(JSON.stringify({ ...json, buffers: [{ ...json.buffers[0], uri }] }));
}

export function glbOf({ json, data }, spareBytes = 0) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const text = JSON.stringify(json);
  const padded = text.padEnd(4 * Math.ceil(text.length / 4) + spareBytes);
  const head = [words(2, 28 + padded.length + data.length, padded.length), "JSON", padded, words(data.length), "BIN\0"];
  return Buffer.concat(["glTF", ...head, data].map((part) => Buffer.from(part)));
}

/** A STEP file of a ball at the origin. `prefix` is that of its unit of length, such as ".MILLI.", or "$" for metres. */
export function stepBallOf(radius, prefix) {
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('ball','ball','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);
#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('','',#4,#5);
#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#9);
#9=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#14),#10);
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#11,#12,#13)) REPRESENTATION_CONTEXT('',''));
#11=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(${prefix},.METRE.));
#12=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#13=(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT());
#14=MANIFOLD_SOLID_BREP('',#15);
#15=CLOSED_SHELL('',(#16));
#16=ADVANCED_FACE('',(#17),#21,.T.);
#17=FACE_BOUND('',#18,.T.);
#18=VERTEX_LOOP('',#19);
#19=VERTEX_POINT('',#20);
#20=CARTESIAN_POINT('',(0.,0.,${(-radius).toFixed(3)}));
#21=SPHERICAL_SURFACE('',#22,${radius.toFixed(3)});
#22=AXIS2_PLACEMENT_3D('',#23,$,$);
#23=CARTESIAN_POINT('',(0.,0.,0.));
ENDSEC;
END-ISO-10303-21;
`;
}
