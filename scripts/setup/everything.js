// All that the tests need.
import { setUpChromium } from "./chromium.js";
import { whyNoEmbeddedRos } from "./embeddedRos.js";
import { setUpProject } from "./packages.js";
import { setUpRos, sourcedRuntime } from "./ros.js";
import { say } from "./steps.js";

/**
 * ROS is left out only on a machine that cannot have it. Anywhere else, a failure to set it up is an error.
 * @returns {Promise<NodeJS.ProcessEnv>} The environment to test in.
 */
export async function setUpEverything() {
  await setUpProject();
  const obstacle = sourcedRuntime() ? undefined : whyNoEmbeddedRos();
  if (obstacle) say(`Going on without ROS 2: none is sourced, and ${obstacle}.`);
  const env = obstacle ? process.env : await setUpRos("tests");
  await setUpChromium();
  return env;
}
