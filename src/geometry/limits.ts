/** The most triangles in one mesh file, or in all the meshes of a scene. */
export const MAX_TRIANGLES = 2_000_000;

export const MAX_SCENE_SHAPES = 1_000_000;

/** The largest mesh or scene file. */
export const MAX_FILE_BYTES = 256 * 2 ** 20;

/** The largest size or coordinate. A 32-bit float still resolves a tenth of a millimetre at this distance. */
export const MAX_SIZE_M = 1000;
