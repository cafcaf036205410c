import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeText, parseDecimal, quote } from "#dist/base/text.js";
import { parseXml } from "#dist/base/xml.js";
import { parseYamlDocuments } from "#dist/base/yaml.js";
import { refusal } from "../support/urdf.js";

const xml = (text) => parseXml(text, "The file", "INVALID_ROBOT");
const yaml = (text) => parseYamlDocuments(text, "The file", "INVALID_PATH");

test("decodes the same text from every encoding and line end", () => {
  const text = "x,y\nGröße €,2\n";
  const utf16 = (content) => Buffer.from(content, "utf16le");
  const utf32 = Buffer.from(Uint32Array.from(`\uFEFF${text}`, (letter) => letter.codePointAt(0)).buffer);
  const forms = [
    Buffer.from(`\uFEFF${text}`),
    ...[text, `\uFEFF${text}`].flatMap((content) => [utf16(content), utf16(content).swap16()]),
    utf32,
    Buffer.from(utf32).swap32(),
    Buffer.from(text.replace("€", "\x80"), "latin1"),
    ...["\r\n", "\r", "\r\r\n"].map((end) => Buffer.from(text.replaceAll("\n", end))),
    `\uFEFF${text}\x1a`,
  ];
  forms.forEach((form, index) => assert.equal(decodeText(form), text, `form ${index}`));
});

test("follows a declared or given encoding, and refuses an unknown one", () => {
  const declared = '<?xml version="1.0" encoding="windows-1251"?>';
  assert.equal(decodeText(Buffer.from(`${declared}\xce\xf1\xfc`, "latin1")), `${declared}Ось`);
  assert.equal(decodeText(Buffer.from([0x8e, 0xb2]), { encoding: "shift_jis" }), "軸");
  assert.throws(() => decodeText(Buffer.from("a"), { encoding: "morse" }), refusal("INVALID_OPTION", /"morse"/));
});

test("quotes names without their terminal escapes, and cuts long ones", () => {
  assert.equal(quote("a\x1b[2J\n"), '"a\\u{1b}[2J\\u{a}"');
  assert.equal(quote("x".repeat(9999)).length, 122);
});

test("reads decimal numbers and nothing else", () => {
  assert.deepEqual(["+1.", " -.5e1 ", "2E-1"].map(parseDecimal), [1, -5, 0.2]);
  for (const text of ["", "0x10", "1,5", "1m", "Infinity", "1e999"]) assert.ok(Number.isNaN(parseDecimal(text)), text);
});

test("XML keeps line numbers, and takes what ROS's parser takes", () => {
  const root = xml(
    '\r\n<!-- a -- b\r\n-->\r\n<?xml version="1.0"?><a>\r<b\rname="&lt;&#65;"/> > <![CDATA[<!--]]><c/></a>',
  );
  assert.deepEqual(
    root.children.map(({ tag, line }) => `${tag}${line}`),
    ["b5", "c6"],
  );
  assert.equal(root.children[0].attributes.name, "<A");
});

test("XML that is cut short, deep, huge or has entities is refused", () => {
  assert.throws(() => xml("<a>\n<b>"), refusal("INVALID_ROBOT", /line 2.*"b"/));
  assert.throws(() => xml("<a/><!-- open"), refusal("INVALID_ROBOT", /well-formed/));
  assert.throws(() => xml(" \n"), refusal("INVALID_ROBOT", /empty/));
  assert.throws(() => xml('<!DOCTYPE a [<!ENTITY e "x">]><a b="&e;"/>'), refusal("INVALID_ROBOT", /entities/));
  assert.throws(() => xml("<a>".repeat(1e5)), refusal("TOO_LARGE", /100 nested/));
  assert.throws(() => xml(" ".repeat(33 * 2 ** 20)), refusal("TOO_LARGE", /32 MB/));
});

test("YAML gives its non-empty documents, with aliases, merges and unit tags", () => {
  assert.deepEqual(yaml("a: &x {p: 1, q: 2}\nb: {<<: *x, q: !degrees 180}\n---\n---\n[1]\n---\n"), [
    { a: { p: 1, q: 2 }, b: { p: 1, q: Math.PI } },
    [1],
  ]);
  assert.deepEqual(Object.keys(yaml("__proto__: {a: 1}")[0]), ["__proto__"]);
});

test("YAML with a fault, a repeated key, deep nesting or an alias explosion is refused", () => {
  assert.throws(() => yaml("a: 1\nb: [1\nc"), refusal("INVALID_PATH", /line [23]/));
  assert.throws(() => yaml("a: 1\nb: 2\na: 3"), refusal("INVALID_PATH", /line 3.*twice/));
  assert.throws(() => yaml("a: &a [*a]"), refusal("INVALID_PATH", /\*a/));
  for (const opener of ["[", "{a: ", "- "])
    assert.throws(() => yaml(opener.repeat(1e5)), refusal("TOO_LARGE", /nested/));
  const levels = Array.from({ length: 12 }, (_, k) => `k${k + 1}: &k${k + 1} [${Array(9).fill(`*k${k}`)}]`);
  assert.throws(() => yaml(["k0: &k0 x", ...levels].join("\n")), refusal("TOO_LARGE", /aliases/));
});
