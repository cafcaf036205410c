import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { IkLinkError, toIkLinkError } from "../../base/errors.js";
import type { Bindings, Native, Rcl } from "./bindings.js";

const require = createRequire(import.meta.url);
const REMEDY = "Source a ROS 2 workspace that holds iklink or, in a clone, put `npm run -s ros --` before the command.";

/** Whether an interface package such as `control_msgs` is installed in the sourced ROS. */
export function hasInterfaces(packageName: string): boolean {
  return (process.env.AMENT_PREFIX_PATH ?? "")
    .split(delimiter)
    .filter((prefix) => prefix !== "")
    .some((prefix) => existsSync(join(prefix, "share/ament_index/resource_index/rosidl_interfaces", packageName)));
}

/** Loads rclnodejs, leaving SIGINT to the caller. */
export function loadBindings(): Bindings {
  if (!process.env.ROS_DISTRO) throw new IkLinkError("ROS_UNAVAILABLE", `No ROS 2 is sourced. ${REMEDY}`);
  if (!hasInterfaces("iklink")) {
    throw new IkLinkError("ROS_UNAVAILABLE", `The sourced ROS 2 lacks iklink's interfaces. ${REMEDY}`);
  }
  try {
    // rclnodejs answers an addon that fails to load by deleting it, so it is tried here first.
    const addon = join(dirname(require.resolve("rclnodejs/package.json")), "build/Release/rclnodejs.node");
    if (existsSync(addon)) require(addon);
    const rcl = require("rclnodejs") as Rcl;
    rcl.removeSignalHandlers();
    return { rcl, native: (require("rclnodejs/lib/native_loader.js") as { default: Native }).default };
  } catch (thrown) {
    const [cause] = toIkLinkError(thrown).message.split("\n");
    throw new IkLinkError("ROS_UNAVAILABLE", `rclnodejs does not load: ${cause}. ${REMEDY}`);
  }
}
