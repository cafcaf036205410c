// The statements that switch something. Their events have the names of the M codes that a post-processor makes of them.
import { option, say } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { refuse } from "../reading.js";
import type { Cutter } from "./cutter.js";
import { numbersIn, onlyNumbers, type Statement } from "./statements.js";

export class Switches {
  readonly #cutter: Cutter;
  #spindle: { name: string; value?: number } = { name: "M3" };
  #coolant = "M8";
  #toolName?: string;

  constructor(cutter: Cutter) {
    this.#cutter = cutter;
  }

  /** The spindle's turns a second. */
  get spinHz(): number {
    return (this.#spindle.value || refuse("This counts in turns of the spindle, but no SPINDL gives its RPM.")) / 60;
  }

  /** Returns whether the statement is one of these. */
  run(statement: Statement): boolean {
    const { word, items } = statement;
    const [number] = numbersIn(statement) as (number | undefined)[];
    if (word === "SPINDL") this.#switchSpindle(statement, number);
    else if (word === "COOLNT") this.#switchCoolant(statement);
    else if (word === "LOADTL" || (word === "LOAD" && items[0] === "TOOL")) this.#loadTool(number);
    else if (word === "TOOL PATH") this.#beginOperation(statement);
    else if (word === "STOP" || word === "OPSTOP") this.#stop(word === "STOP" ? "M0" : "M1");
    else if (word === "INSERT") this.#insert(String(items[0]));
    else if (word === "AUXFUN") this.#runCode(onlyNumbers(statement, 1)[0]);
    else if (word === "DELAY" || word === "DWELL") {
      this.#cutter.dwell((number ?? NaN) / (items.includes("REV") ? this.spinHz : 1));
    } else if (word === "END") this.#cutter.switchOff();
    else return false;
    return true;
  }

  #switchSpindle({ items }: Statement, rpm: number | undefined): void {
    if (items.includes("OFF") || rpm === 0) return this.#cutter.emit({ name: "M5" });
    const other = items.find((item) => typeof item === "string" && !/^(?:ON|RPM|CLW|CCLW|RANGE)$/.test(item));
    if (other !== undefined || (rpm ?? 0) < 0) {
      refuse(`SPINDL is read with RPM, CLW, CCLW, ON and OFF, and not with ${quote(String(other ?? rpm))}.`);
    }
    if (items.includes("CLW") || items.includes("CCLW")) this.#spindle.name = items.includes("CLW") ? "M3" : "M4";
    if (rpm !== undefined) this.#spindle.value = rpm;
    this.#cutter.emit({ ...this.#spindle, offBy: "M5" });
  }

  #switchCoolant({ items }: Statement): void {
    if (items.includes("OFF")) return this.#cutter.emit({ name: "M9" });
    if (items.some((item) => item !== "ON")) this.#coolant = items.includes("MIST") ? "M7" : "M8";
    this.#cutter.emit({ name: this.#coolant, offBy: "M9" });
  }

  #loadTool(value?: number): void {
    const unnumbered = this.#cutter.rest.events?.find((event) => event.name === "M6" && event.value === undefined);
    const numbered = value !== undefined && { value };
    if (unnumbered) return void Object.assign(unnumbered, numbered);
    const waits = this.#cutter.waypoints.length > 0;
    this.#cutter.emit({ name: "M6", ...numbered, ...(waits && { waits }) });
    this.#cutter.warn(
      waits
        ? say`The arm waits here for a tool. The plan keeps one ${option("toolOffset")} throughout, so each tool's tip
          must be there.`
        : "The program starts with this tool. Fit it beforehand: the arm does not wait for it.",
    );
  }

  /** NX names each operation's tool, and may write no LOAD. */
  #beginOperation({ items }: Statement): void {
    const name = items.includes("TOOL") ? String(items.at(-1)) : this.#toolName;
    if (name !== (this.#toolName ?? name)) this.#loadTool();
    this.#toolName = name;
  }

  #stop(name: string): void {
    this.#cutter.emit({ name, waits: true });
  }

  #insert(text: string): void {
    if (/^'?(?:STOP|M0?0)\b/i.test(text)) this.#stop("M0");
    else this.#cutter.warn("INSERT hands text to a machine's control, and is left out.");
  }

  #runCode(code: number): void {
    if (code <= 1) this.#stop(`M${code}`);
    else if (code === 6) this.#loadTool();
    else {
      const offBy = code === 3 || code === 4 ? "M5" : (code === 7 || code === 8) && "M9";
      this.#cutter.emit({ name: `M${code}`, ...(offBy && { offBy }) });
    }
  }
}
