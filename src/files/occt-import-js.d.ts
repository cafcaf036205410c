declare module "occt-import-js" {
  export interface Mesh {
    /** The triangles of each face. A face that could not be triangulated has `last` before `first`. */
    brep_faces: { first: number; last: number }[];
    attributes: { position: { array: number[] } };
    index: { array: number[] };
  }

  export interface Kernel {
    /** The meshes are in the frame of the whole assembly, with one for each instance of a part. */
    ReadStepFile(
      content: Uint8Array,
      settings: {
        linearUnit: "millimeter";
        linearDeflectionType: "absolute_value";
        linearDeflection: number;
        angularDeflection: number;
      },
    ): { success: boolean; meshes?: Mesh[] };
  }

  export default function start(settings: { print(): void; printErr(): void }): Promise<Kernel>;
}
