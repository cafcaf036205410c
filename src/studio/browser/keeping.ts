// Keeps a person's changes in the browser's own database, so that a reload loses none.
import { assetsOf, type Assets, type Setup } from "../setup.js";
import { Store, type History } from "./store.js";

const TABLE = "kept";

function resultOf<Value>(request: IDBRequest<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error ?? new Error("The browser's database failed."));
  });
}

/**
 * Restores the store that was saved under `id`, or else starts from the command's set-up. `onFault` is called if
 * changes cannot be saved.
 */
export async function keptStore(id: string, given: Setup, assets: Assets, onFault: () => void): Promise<Store> {
  const store = new Store({ steps: [given], at: 0 }, assets);
  const own = new Set(assets.keys());
  try {
    const opening = indexedDB.open("iklink-studio", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(TABLE);
    const database = await resultOf(opening);
    const table = database.transaction(TABLE).objectStore(TABLE);
    const [history, added] = await Promise.all([
      resultOf(table.get([id, "history"]) as IDBRequest<History | undefined>),
      resultOf(table.get([id, "assets"]) as IDBRequest<Assets | undefined>),
    ]);
    added?.forEach((asset, name) => assets.set(name, asset));
    // Another window on the same cell may have saved a history without its assets. Such a history is not used.
    if (history?.steps.flatMap(assetsOf).every((name) => assets.has(name))) store.history = history;
    let [keptHistory, keptNames] = [store.history, [...(added?.keys() ?? [])].join()];
    store.follow(() => {
      if (store.history === keptHistory) return;
      const writing = database.transaction(TABLE, "readwrite");
      writing.onabort = onFault;
      const names = [...new Set(store.history.steps.flatMap(assetsOf))].filter((name) => !own.has(name));
      if (names.join() !== keptNames) {
        writing.objectStore(TABLE).put(new Map(names.map((name) => [name, assets.get(name)])), [id, "assets"]);
      }
      writing.objectStore(TABLE).put(store.history, [id, "history"]);
      writing.commit();
      [keptHistory, keptNames] = [store.history, names.join()];
    });
  } catch {
    onFault();
  }
  return store;
}
