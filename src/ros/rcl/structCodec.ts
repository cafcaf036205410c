// Converts plain objects to and from the C structs that rcl sends and takes. rclnodejs's own conversion builds a
// wrapper object for every nested element and copies it on each assignment, which blocks the event loop for seconds on
// a long path. The layouts are still the ones that rclnodejs generated.
import type { Bindings, FieldDefinition, MessageClass, Native } from "./bindings.js";
import { type Arena, SEQUENCE_BYTES, takeSequence } from "./structMemory.js";

/** Reads and writes one kind of value. Byte arrays are typed arrays, all others plain; 64-bit integers are bigint. */
export interface Codec {
  bytes: number;
  /** Takes over all memory that the value points to, so a struct is read exactly once. */
  read(view: DataView, at: number): unknown;
  /** `view` must be zeroed. */
  write(view: DataView, at: number, value: never, arena: Arena): void;
}

type Fields = Record<string, unknown>;

const scalar = (bytes: number, read: Codec["read"], write: Codec["write"]): Codec => ({ bytes, read, write });

// prettier-ignore
const SCALARS: Partial<Record<string, Codec>> = {
  bool: scalar(1, (view, at) => view.getUint8(at) !== 0, (view, at, value) => view.setUint8(at, value ? 1 : 0)),
  int8: scalar(1, (view, at) => view.getInt8(at), (view, at, value) => view.setInt8(at, value)),
  uint8: scalar(1, (view, at) => view.getUint8(at), (view, at, value) => view.setUint8(at, value)),
  int16: scalar(2, (view, at) => view.getInt16(at, true), (view, at, value) => view.setInt16(at, value, true)),
  uint16: scalar(2, (view, at) => view.getUint16(at, true), (view, at, value) => view.setUint16(at, value, true)),
  int32: scalar(4, (view, at) => view.getInt32(at, true), (view, at, value) => view.setInt32(at, value, true)),
  uint32: scalar(4, (view, at) => view.getUint32(at, true), (view, at, value) => view.setUint32(at, value, true)),
  int64: scalar(8, (view, at) => view.getBigInt64(at, true), (view, at, value) => view.setBigInt64(at, BigInt(value), true)),
  uint64: scalar(8, (view, at) => view.getBigUint64(at, true), (view, at, value) => view.setBigUint64(at, BigInt(value), true)),
  float32: scalar(4, (view, at) => view.getFloat32(at, true), (view, at, value) => view.setFloat32(at, value, true)),
  float64: scalar(8, (view, at) => view.getFloat64(at, true), (view, at, value) => view.setFloat64(at, value, true)),
};
SCALARS.byte = SCALARS.char = SCALARS.uint8;

const bytesOf = (view: DataView, at: number, count: number): Buffer =>
  Buffer.from(view.buffer, view.byteOffset + at, count);

function stringCodec(native: Native): Codec {
  return {
    bytes: SEQUENCE_BYTES,
    read(view, at) {
      const { items, count } = takeSequence(native, view, at, 1);
      return count === 0 ? "" : bytesOf(items, 0, count).toString();
    },
    write(view, at, value: string, arena) {
      const count = Buffer.byteLength(value);
      const [room, start] = arena.allocate(view, at, 1, count, count + 1);
      if (count > 0) bytesOf(room, start, count).write(value);
    },
  };
}

function readItems(item: Codec, view: DataView, at: number, count: number): ArrayLike<unknown> {
  if (item === SCALARS.uint8) return new Uint8Array(bytesOf(view, at, count));
  if (item === SCALARS.int8) return new Int8Array(bytesOf(view, at, count));
  const items: unknown[] = [];
  for (let index = 0; index < count; index++) items.push(item.read(view, at + index * item.bytes));
  return items;
}

function writeItems(item: Codec, view: DataView, at: number, values: ArrayLike<never>, arena: Arena): void {
  for (let index = 0; index < values.length; index++) item.write(view, at + index * item.bytes, values[index], arena);
}

function fixedArrayCodec(item: Codec, count: number): Codec {
  return {
    bytes: count * item.bytes,
    read: (view, at) => readItems(item, view, at, count),
    write(view, at, values: ArrayLike<never>, arena) {
      if (values.length !== count) throw new RangeError(`An array of ${count} was given ${values.length} values.`);
      writeItems(item, view, at, values, arena);
    },
  };
}

function sequenceCodec(item: Codec, native: Native): Codec {
  return {
    bytes: SEQUENCE_BYTES,
    read(view, at) {
      const { items, count } = takeSequence(native, view, at, item.bytes);
      return readItems(item, items, 0, count);
    },
    write(view, at, values: ArrayLike<never>, arena) {
      const [room, start] = arena.allocate(view, at, item.bytes, values.length);
      writeItems(item, room, start, values, arena);
    },
  };
}

function itemCodec({ type, pkgName }: FieldDefinition["type"], bindings: Bindings): Codec {
  if (pkgName) {
    const folder = /_(Goal|Result|Feedback)$/.test(type) ? "action" : "msg";
    return messageCodec(bindings.rcl.require(`${pkgName}/${folder}/${type}`) as MessageClass, bindings);
  }
  const codec = type === "string" ? stringCodec(bindings.native) : SCALARS[type];
  if (!codec) throw new TypeError(`Message fields of type ${type} are not supported.`);
  return codec;
}

/** What is written for a field that is left out. Strings need memory even when empty. */
function fallbackOf({ type, default_value }: FieldDefinition): unknown {
  const item = type.pkgName ? {} : type.type === "string" ? "" : 0;
  if (!type.isArray) return default_value ?? item;
  return default_value ?? Array.from({ length: type.isFixedSizeArray ? type.arraySize : 0 }, () => item);
}

function describeField(field: FieldDefinition, owner: MessageClass, bindings: Bindings) {
  const { isArray, isFixedSizeArray, arraySize } = field.type;
  let codec = itemCodec(field.type, bindings);
  if (isArray) codec = isFixedSizeArray ? fixedArrayCodec(codec, arraySize) : sequenceCodec(codec, bindings.native);
  return {
    name: field.name,
    offset: owner.refObjectType.fields[field.name].offset,
    codec,
    fallback: fallbackOf(field),
  };
}

const codecs = new Map<MessageClass, Codec>();

/** A field that is left out gets its default. An unknown one throws, where rclnodejs would drop it in silence. */
export function messageCodec(type: MessageClass, bindings: Bindings): Codec {
  const known = codecs.get(type);
  if (known) return known;
  const fields = type.ROSMessageDef.fields.map((field) => describeField(field, type, bindings));
  const names = new Set(fields.map(({ name }) => name));
  const codec: Codec = {
    bytes: type.refObjectType.size,
    read(view, at) {
      const message: Fields = {};
      for (const field of fields) message[field.name] = field.codec.read(view, at + field.offset);
      return message;
    },
    write(view, at, given: Fields & { toPlainObject?: () => Fields }, arena) {
      // rclnodejs puts its own wrappers for goal ids into the messages of an action.
      const message = given.toPlainObject?.() ?? given;
      for (const name in message) {
        if (!names.has(name)) throw new TypeError(`${type.type().interfaceName} has no field ${name}.`);
      }
      for (const field of fields) {
        field.codec.write(view, at + field.offset, (message[field.name] ?? field.fallback) as never, arena);
      }
    },
  };
  codecs.set(type, codec);
  return codec;
}
