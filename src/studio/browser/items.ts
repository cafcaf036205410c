// Changes to the objects of the scene, which keep the options that name them in step.
import { compose, invert, type Pose } from "../../base/pose.js";
import type { Item, Setup } from "../setup.js";
import { isOfWork, workMove } from "./poses.js";
import { withItem, withOptions } from "./store.js";

export const orNothing = <Entry>(list: Entry[] | undefined): Entry[] | undefined => (list?.length ? list : undefined);

/** Adds items. Each gets a unique name that fits on one line of a scene file. */
export function withAdded(setup: Setup, added: Item[]): Setup {
  const taken = new Set(setup.items.map(({ name }) => name));
  const named = added.map((item) => {
    const wanted = item.name.replace(/\s+/g, " ").trim() || "object";
    let name = wanted;
    for (let number = 2; taken.has(name); number++) name = `${wanted} ${number}`;
    taken.add(name);
    return { ...item, name };
  });
  return { ...setup, items: [...setup.items, ...named] };
}

/** Without a new name, the item is removed. */
export function withName(setup: Setup, index: number, name?: string): Setup {
  const old = setup.items[index].name;
  const changed =
    name === undefined ? { ...setup, items: setup.items.toSpliced(index, 1) } : withItem(setup, index, { name });
  const renamed = (names: string[]) => names.flatMap((each) => (each === old ? (name ?? []) : each));
  const { workObjects, allowedContacts } = setup.options;
  return withOptions(changed, {
    workObjects: orNothing(workObjects && renamed(workObjects)),
    allowedContacts: orNothing(
      allowedContacts?.map(renamed).filter((pair): pair is [string, string] => pair.length === 2),
    ),
  });
}

export function withWorkObject(setup: Setup, name: string, isPart: boolean): Setup {
  const others = (setup.options.workObjects ?? []).filter((other) => other !== name);
  return withOptions(setup, { workObjects: orNothing(isPart ? [...others, name] : others) });
}

/** Makes an item part of the work, or no longer so, and leaves it standing where it is seen. */
export function withWorkToggled(setup: Setup, index: number, rootFromFrame?: Pose): Setup {
  const { name } = setup.items[index];
  const [joins, move] = [!isOfWork(setup, name), workMove(setup, rootFromFrame)];
  const items = setup.items.map((item) =>
    item.name === name ? { ...item, pose: compose(joins ? invert(move) : move, item.pose) } : item,
  );
  return withWorkObject({ ...setup, items }, name, joins);
}
