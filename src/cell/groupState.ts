// The SRDF's named postures, which an option may give in place of joint values.
import { option, say } from "../base/notice.js";
import { quote, quoteAll } from "../base/text.js";
import { invalidOption } from "../options/settings.js";
import type { Arm } from "./arm.js";

/**
 * The values that a group state gives to joints of the chain. Several groups may each have a state of that name, as an arm
 * and its rail do, and all of them count. `key` is the option that names the state.
 */
export function groupState(
  wanted: string,
  key: "home" | "preferredState",
  { model, chain }: Pick<Arm, "model" | "chain">,
): Map<string, number> {
  const isOnChain = ([joint]: [string, number]): boolean => chain.joints.some(({ name }) => name === joint);
  const states = (model.semantics?.states ?? []).filter(({ positions }) => positions.some(isOnChain));
  const values = new Map(states.flatMap((state) => (state.name === wanted ? state.positions.filter(isOnChain) : [])));
  if (values.size > 0) return values;
  const names = [...new Set(states.map(({ name }) => name))];
  const known =
    names.length > 0
      ? `Those of this chain are ${quoteAll(names)}.`
      : say`Give one that has it with ${option("srdf")}.`;
  throw invalidOption(key, say`is ${quote(wanted)}, which is no group state of the SRDF. ${known}`);
}
